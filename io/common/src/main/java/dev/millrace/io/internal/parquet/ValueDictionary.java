package dev.millrace.io.internal.parquet;

import java.util.Arrays;

/**
 * The distinct values of a column chunk, numbered as they first came. Looking values up is the
 * writer's largest cost, so the table is flat: a hit touches one slot and one entry.
 */
final class ValueDictionary {
  /** Beyond this the table leaves the processor's cache, and Snappy finds the repeats sooner. */
  private static final int MAX_ENTRIES = 1 << 13;

  private static final int MAX_BYTES = 1 << 20;
  private static final int ENTRY_OVERHEAD_BYTES = 80;
  private static final int SPREAD = 0x9E3779B9;

  /** A slot is 0, or a value's number plus one. */
  private int[] slots = new int[16];

  private Object[] entries = new Object[8];
  private int[] hashes = new int[8];
  private int[] offsets = new int[9];
  private int size;
  private final PlainValues values;

  ValueDictionary(PlainValues values) {
    this.values = values;
  }

  int size() {
    return size;
  }

  boolean isFull() {
    return size >= MAX_ENTRIES || values.size() >= MAX_BYTES;
  }

  long memoryBytes() {
    return 2L * values.size() + (long) ENTRY_OVERHEAD_BYTES * size;
  }

  PlainValues values() {
    return values;
  }

  /** Returns a value's number; a new value gets the next. */
  int idOf(Object value) {
    // Naming the commonest class lets the compiler inline its method.
    int hash = value instanceof String text ? text.hashCode() : value.hashCode();
    int slot = slotOf(value, hash);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    values.add(value);
    hashes[size] = hash;
    entries[size++] = value;
    offsets[size] = values.size();
    slots[slot] = size;
    if (size == entries.length) {
      grow();
    }
    return size - 1;
  }

  void copyTo(PlainValues out, int id) {
    out.copy(values, offsets[id], offsets[id + 1]);
  }

  /** The slot that has the value, or else the free one where it belongs. */
  private int slotOf(Object value, int hash) {
    int mask = slots.length - 1;
    int slot = (hash * SPREAD) >>> Integer.numberOfLeadingZeros(mask);
    while (slots[slot] != 0
        && (hashes[slots[slot] - 1] != hash || !same(value, entries[slots[slot] - 1]))) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private static boolean same(Object value, Object entry) {
    return value instanceof String text ? text.equals(entry) : value.equals(entry);
  }

  private void grow() {
    entries = Arrays.copyOf(entries, 2 * size);
    hashes = Arrays.copyOf(hashes, 2 * size);
    offsets = Arrays.copyOf(offsets, 2 * size + 1);
    slots = new int[8 * size];
    for (int id = 0; id < size; id++) {
      slots[slotOf(entries[id], hashes[id])] = id + 1;
    }
  }
}
