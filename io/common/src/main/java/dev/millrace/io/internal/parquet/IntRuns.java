package dev.millrace.io.internal.parquet;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;

/** A page's levels or dictionary numbers. While all are equal, only their count is kept. */
final class IntRuns {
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
  BytesInput encode(int bitWidth) throws IOException {
    if (!mixed) {
      byte[] value = BytesUtils.intToBytes(first);
      return BytesInput.concat(
          BytesInput.fromUnsignedVarInt(size << 1),
          BytesInput.from(value, 0, BytesUtils.paddedByteCountFromBits(bitWidth)));
    }
    int capacity = Math.max(64, size * bitWidth / Byte.SIZE + 64);
    try (var encoder =
        new RunLengthBitPackingHybridEncoder(
            bitWidth, capacity, 2 * capacity, HeapByteBufferAllocator.getInstance())) {
      for (int i = 0; i < size; i++) {
        encoder.writeInt(values[i]);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream(capacity);
      encoder.toBytes().writeAllTo(bytes);
      return BytesInput.from(bytes);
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
