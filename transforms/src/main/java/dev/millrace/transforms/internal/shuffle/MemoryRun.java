package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.Block;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.xerial.snappy.Snappy;

/** Decompresses some blocks, and sorts their records where they lie. */
final class MemoryRun {
  private static final int INDEX_BYTES_PER_RECORD = 16;
  private static final int INSERTION_SORT_LIMIT = 12;
  private static final int RECORDS_AHEAD = 256;
  private static final int CACHE_LINE = 64;

  private final List<byte[]> blocks = new ArrayList<>();
  private final RecordCursor left = new RecordCursor();
  private final RecordCursor right = new RecordCursor();
  private long bytes;
  private int count;

  void add(Block block) throws IOException {
    byte[] records = Snappy.uncompress(block.bytes());
    blocks.add(records);
    count += block.rowCount();
    bytes += records.length + (long) block.rowCount() * INDEX_BYTES_PER_RECORD;
  }

  long bytes() {
    return bytes;
  }

  /** Sorts numbers that hold a hash's top bits and a record's number. The pass settles ties. */
  Iterator<RecordCursor> sorted() {
    long numberMask = Long.highestOneBit(Math.max(count, 1)) * 2 - 1;
    long[] order = new long[count];
    long[] addresses = new long[count];
    int number = 0;
    for (int b = 0; b < blocks.size(); b++) {
      byte[] block = blocks.get(b);
      for (int offset = 0; offset < block.length; offset = left.end()) {
        order[number] = (left.moveTo(block, offset).hash() & ~numberMask) | number;
        addresses[number++] = ((long) b << 32) | offset;
      }
    }
    Arrays.sort(order);
    BitSet tieStarts = new BitSet(count + 1);
    long tie = -1;
    for (int i = 0; i < count; i++) {
      if ((order[i] & ~numberMask) != tie) {
        tieStarts.set(i);
        tie = order[i] & ~numberMask;
      }
      order[i] = addresses[(int) (order[i] & numberMask)];
    }
    tieStarts.set(count);
    return new Pass(order, tieStarts);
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
    return cursor.moveTo(blocks.get((int) (address >>> 32)), (int) address);
  }

  /** An address has a record's block in its high half, and its offset in the low half. */
  private final class Pass implements Iterator<RecordCursor> {
    private final long[] addresses;
    private final BitSet tieStarts;
    private int next;
    private int settled;

    @SuppressWarnings("unused") // Keeps the compiler from dropping the reads that it adds up.
    private int touched;

    Pass(long[] addresses, BitSet tieStarts) {
      this.addresses = addresses;
      this.tieStarts = tieStarts;
    }

    @Override
    public boolean hasNext() {
      return next < count;
    }

    @Override
    public RecordCursor next() {
      if (next >= count) {
        throw new NoSuchElementException();
      }
      if (next == settled) {
        settle(tieStarts.nextSetBit(Math.min(count, next + RECORDS_AHEAD)));
      }
      return point(left, addresses[next++]);
    }

    /** Records lie all over memory. Touching many in a tight loop overlaps their cache misses. */
    private void settle(int end) {
      for (int i = settled; i < end; i++) {
        byte[] block = blocks.get((int) (addresses[i] >>> 32));
        int offset = (int) addresses[i];
        touched += block[offset] + block[Math.min(offset + CACHE_LINE, block.length - 1)];
      }
      while (settled < end) {
        int tieEnd = tieStarts.nextSetBit(settled + 1);
        sortTies(addresses, settled, tieEnd);
        settled = tieEnd;
      }
    }
  }
}
