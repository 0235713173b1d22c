package dev.millrace.io.internal.parquet;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The distinct values of a column chunk, numbered as they first came. */
final class ValueDictionary {
  private static final int MAX_ENTRIES = 1 << 15;
  private static final int MAX_BYTES = 1 << 20;
  private static final int ENTRY_OVERHEAD_BYTES = 96;

  private final Map<Object, Integer> ids = new HashMap<>();
  private final PlainValues values;
  private int[] offsets = new int[16];

  ValueDictionary(PlainValues values) {
    this.values = values;
  }

  int size() {
    return ids.size();
  }

  boolean isFull() {
    return ids.size() >= MAX_ENTRIES || values.size() >= MAX_BYTES;
  }

  long memoryBytes() {
    return 2L * values.size() + (long) ENTRY_OVERHEAD_BYTES * ids.size();
  }

  PlainValues values() {
    return values;
  }

  /** Returns a value's number, or -1 if it has none. */
  int find(Object value) {
    Integer id = ids.get(value);
    return id == null ? -1 : id;
  }

  int add(Object value) {
    int id = ids.size();
    values.add(value);
    ids.put(value, id);
    if (id + 1 == offsets.length) {
      offsets = Arrays.copyOf(offsets, offsets.length * 2);
    }
    offsets[id + 1] = values.size();
    return id;
  }

  void copyTo(PlainValues out, int id) {
    out.copy(values, offsets[id], offsets[id + 1]);
  }
}
