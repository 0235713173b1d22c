package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.RowCodec;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of one key. Those that pass a budget wait in a temporary file. */
final class KeyGroup implements Iterable<Tuple>, Closeable {
  private final RowCodec codec;
  private final long memoryBytes;
  private final List<Tuple> head = new ArrayList<>();
  private long bytes;
  private @Nullable SpillFile tail;

  KeyGroup(RowCodec codec, long memoryBytes) {
    this.codec = codec;
    this.memoryBytes = memoryBytes;
  }

  void add(RecordCursor record) throws IOException {
    if (bytes <= memoryBytes) {
      bytes += record.end() - record.start();
      head.add(record.row(codec));
      return;
    }
    if (tail == null) {
      tail = new SpillFile();
    }
    tail.add(record);
  }

  boolean isEmpty() {
    return head.isEmpty();
  }

  /** Ends the adding, and returns the first row. */
  Tuple seal() throws IOException {
    if (tail != null) {
      tail.seal();
    }
    return head.get(0);
  }

  @Override
  public Iterator<Tuple> iterator() {
    Iterator<Tuple> first = head.iterator();
    if (tail == null) {
      return first;
    }
    Iterator<RecordCursor> rest = tail.iterator();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return first.hasNext() || rest.hasNext();
      }

      @Override
      public Tuple next() {
        return first.hasNext() ? first.next() : rest.next().row(codec);
      }
    };
  }

  /** Empties the group, ready for the next key. */
  @Override
  public void close() throws IOException {
    head.clear();
    bytes = 0;
    if (tail != null) {
      tail.close();
      tail = null;
    }
  }
}
