package dev.millrace.io.internal.parquet;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;

/**
 * Reads Parquet's hybrid of runs and packed bits. Unlike the library's decoder, it passes over
 * numbers without unpacking them, which is most of what a search by key does.
 */
final class RunDecoder {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] bytes;
  private final int end;
  private final int bitWidth;
  private final long mask;

  /** Where the next run starts. */
  private long position;

  private long left;
  private boolean packed;
  private int repeated;
  private long bit;

  RunDecoder(byte[] bytes, int offset, int length, int bitWidth) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (bitWidth < 0 || bitWidth > Integer.SIZE) {
      throw new IllegalArgumentException("a page has numbers of " + bitWidth + " bits");
    }
    this.bytes = bytes;
    this.end = offset + length;
    this.bitWidth = bitWidth;
    mask = (1L << bitWidth) - 1;
    position = offset;
  }

  /** Whether the next so many numbers are one run of the value. */
  boolean startsWithRun(int value, int count) {
    startRun();
    return !packed && repeated == value && left >= count;
  }

  int next() {
    startRun();
    left--;
    return packed ? unpack() : repeated;
  }

  void read(int[] into, int count) {
    for (int at = 0; at < count; ) {
      startRun();
      int stop = at + (int) Math.min(left, count - at);
      left -= stop - at;
      if (!packed) {
        Arrays.fill(into, at, stop, repeated);
        at = stop;
      }
      while (at < stop) {
        into[at++] = unpack();
      }
    }
  }

  void skip(int count) {
    for (long rest = count; rest > 0; ) {
      startRun();
      long step = Math.min(left, rest);
      left -= step;
      rest -= step;
      bit += step * bitWidth;
    }
  }

  private void startRun() {
    while (left == 0) {
      long header = 0;
      for (int shift = 0, part = 0x80; part >= 0x80; shift += 7) {
        part = byteAt(position++);
        header |= (part & 0x7FL) << shift;
      }
      packed = (header & 1) == 1;
      left = (header & 0xFFFF_FFFFL) >>> 1;
      if (packed) {
        bit = position * Byte.SIZE;
        position += left * bitWidth;
        left *= Byte.SIZE;
      } else {
        repeated = (int) bitsAt(position * Byte.SIZE);
        position += (bitWidth + Byte.SIZE - 1) / Byte.SIZE;
      }
    }
  }

  private int unpack() {
    long from = bit;
    bit += bitWidth;
    return (int) bitsAt(from);
  }

  private long bitsAt(long from) {
    long first = from >>> 3;
    int shift = (int) from & 7;
    long word = 0;
    if (first + Long.BYTES <= end) {
      word = (long) WORDS.get(bytes, (int) first);
    } else {
      for (int i = 0; i * Byte.SIZE < shift + bitWidth; i++) {
        word |= (long) byteAt(first + i) << (i * Byte.SIZE);
      }
    }
    return (word >>> shift) & mask;
  }

  private int byteAt(long index) {
    if (index >= end) {
      throw new IllegalArgumentException("a page has fewer values than its header gives");
    }
    return bytes[(int) index] & 0xFF;
  }
}
