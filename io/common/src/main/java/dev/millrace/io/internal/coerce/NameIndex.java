package dev.millrace.io.internal.coerce;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Known names, to be found in any spelling: see {@link ColumnNames#key}. */
final class NameIndex {
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> byKey = new HashMap<>();

  NameIndex(List<String> names) {
    for (int i = 0; i < names.size(); i++) {
      exact.putIfAbsent(names.get(i), i);
      byKey.putIfAbsent(ColumnNames.key(names.get(i)), i);
    }
  }

  /** Returns a name's position, or -1. An exact match comes first. */
  int find(String name) {
    Integer position = exact.get(name);
    return position != null ? position : byKey.getOrDefault(ColumnNames.key(name), -1);
  }
}
