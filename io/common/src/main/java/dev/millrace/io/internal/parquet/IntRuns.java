package dev.millrace.io.internal.parquet;

import dev.millrace.transforms.internal.pack.ByteSink;
import java.util.Arrays;

/** A page's levels or dictionary numbers. While all are equal, only their count is kept. */
final class IntRuns {
  /** Numbers are packed in groups of this many. */
  private static final int GROUP = 8;

  private static final int SHORTEST_RUN = 2 * GROUP;

  private int[] values = new int[0];
  private int first;
  private int size;
  private boolean mixed;

  int size() {
    return size;
  }

  int get(int index) {
    return mixed ? values[index] : first;
  }

  long memoryBytes() {
    return (long) Integer.BYTES * values.length;
  }

  void clear() {
    size = 0;
    mixed = false;
  }

  void add(int value) {
    if (size == 0) {
      first = value;
    } else if (mixed || value != first) {
      store(value);
    }
    size++;
  }

  /** Encodes the numbers in Parquet's hybrid of runs and packed bits. */
  void encode(int bitWidth, ByteSink out) {
    if (!mixed) {
      writeRun(first, size, bitWidth, out);
      return;
    }
    for (int end = 0; end < size; ) {
      int start = end;
      if (startsRun(start)) {
        while (end < size && values[end] == values[start]) {
          end++;
        }
        writeRun(values[start], end - start, bitWidth, out);
      } else {
        do {
          end += GROUP;
        } while (end < size && !startsRun(end));
        writePacked(start, end, bitWidth, out);
      }
    }
  }

  private boolean startsRun(int start) {
    int next = start + SHORTEST_RUN;
    return next <= size && Arrays.equals(values, start, next - 1, values, start + 1, next);
  }

  private static void writeRun(int value, int count, int bitWidth, ByteSink out) {
    out.writeUnsigned((long) count << 1);
    for (int shift = 0; shift < bitWidth; shift += Byte.SIZE) {
      out.writeByte(value >>> shift);
    }
  }

  /** The last group is filled up with zeros. */
  private void writePacked(int start, int end, int bitWidth, ByteSink out) {
    out.writeUnsigned(2L * ((end - start) / GROUP) + 1);
    long word = 0;
    int bits = 0;
    for (int i = start; i < end; i++) {
      long value = i < size ? values[i] : 0;
      word |= value << bits;
      bits += bitWidth;
      if (bits >= Long.SIZE) {
        out.writeLong(Long.reverseBytes(word));
        bits -= Long.SIZE;
        word = value >>> (bitWidth - bits);
      }
    }
    for (int shift = 0; shift < bits; shift += Byte.SIZE) {
      out.writeByte((int) (word >>> shift));
    }
  }

  private void store(int value) {
    if (size >= values.length) {
      values = Arrays.copyOf(values, size * 2);
    }
    if (!mixed) {
      Arrays.fill(values, 0, size, first);
      mixed = true;
    }
    values[size] = value;
  }
}
