package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.Block;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/** Sorts the records of some blocks where they lie. */
final class MemoryRun {
  private static final int INDEX_BYTES_PER_RECORD = 16;
  private static final int INSERTION_SORT_LIMIT = 12;

  private final List<Block> blocks = new ArrayList<>();
  private final RecordCursor left = new RecordCursor();
  private final RecordCursor right = new RecordCursor();
  private long bytes;
  private int count;

  /** For each record, its block in the high half and its offset in the low half. */
  private long[] addresses = new long[0];

  void add(Block block) {
    blocks.add(block);
    count += block.rowCount();
    bytes += block.bytes().length + (long) block.rowCount() * INDEX_BYTES_PER_RECORD;
  }

  long bytes() {
    return bytes;
  }

  /** Sorts numbers that hold a hash's top bits and a record's number, then settles the ties. */
  Iterator<RecordCursor> sorted() {
    long numberMask = Long.highestOneBit(Math.max(count, 1)) * 2 - 1;
    long[] order = new long[count];
    addresses = new long[count];
    int number = 0;
    for (int b = 0; b < blocks.size(); b++) {
      byte[] block = blocks.get(b).bytes();
      for (int offset = 0; offset < block.length; offset = left.end()) {
        order[number] = (left.moveTo(block, offset).hash() & ~numberMask) | number;
        addresses[number++] = ((long) b << 32) | offset;
      }
    }
    Arrays.sort(order);
    int tieStart = 0;
    long tie = 0;
    for (int i = 0; i < count; i++) {
      if ((order[i] & ~numberMask) != tie) {
        sortTies(order, tieStart, i);
        tieStart = i;
        tie = order[i] & ~numberMask;
      }
      order[i] = addresses[(int) (order[i] & numberMask)];
    }
    sortTies(order, tieStart, count);
    addresses = order;
    return iterator();
  }

  private void sortTies(long[] order, int from, int to) {
    if (to - from > INSERTION_SORT_LIMIT) {
      Long[] boxed = Arrays.stream(order, from, to).boxed().toArray(Long[]::new);
      Arrays.sort(boxed, (a, b) -> point(left, a).compare(point(right, b)));
      for (int i = from; i < to; i++) {
        order[i] = boxed[i - from];
      }
      return;
    }
    for (int i = from + 1; i < to; i++) {
      long moving = order[i];
      point(left, moving);
      int at = i;
      while (at > from && left.compare(point(right, order[at - 1])) < 0) {
        order[at] = order[at - 1];
        at--;
      }
      order[at] = moving;
    }
  }

  private RecordCursor point(RecordCursor cursor, long address) {
    return cursor.moveTo(blocks.get((int) (address >>> 32)).bytes(), (int) address);
  }

  private Iterator<RecordCursor> iterator() {
    return new Iterator<>() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < count;
      }

      @Override
      public RecordCursor next() {
        if (next >= count) {
          throw new NoSuchElementException();
        }
        return point(left, addresses[next++]);
      }
    };
  }
}
