package dev.millrace.pipelines.internal.batch;

import java.util.Map;
import java.util.TreeMap;

/** One named section of what a job remembers between batches. The names are part of the format. */
record Marks(String prefix) {
  static final Marks SETTINGS = new Marks("setting:");
  static final Marks NOTES = new Marks("note:");

  /** The tables written so far, as {@code ROLE:name}. */
  static final Marks TABLES = new Marks("table:");

  /** What the source of an input has delivered. */
  static Marks ofSource(Input input) {
    return new Marks("source:" + input.bronze().name() + ":");
  }

  /** How each column of an input got its type. */
  static Marks ofColumns(Input input) {
    return new Marks("column:" + input.bronze().name() + ":");
  }

  Map<String, String> in(Map<String, String> all) {
    Map<String, String> section = new TreeMap<>();
    all.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            section.put(key.substring(prefix.length()), value);
          }
        });
    return section;
  }

  void put(Map<String, String> all, Map<String, String> section) {
    section.forEach((key, value) -> all.put(prefix + key, value));
  }
}
