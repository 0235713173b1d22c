package dev.millrace.io.files.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Groups small pieces of work, so that a task is worth its start. */
final class Tasks {
  /** Opening a file costs about as much as reading this many bytes. */
  private static final long OPENING_BYTES = 64 * 1024;

  private Tasks() {}

  static <T> List<List<T>> group(List<T> pieces, Function<T, Long> bytes) {
    List<List<T>> tasks = new ArrayList<>();
    long filled = 0;
    for (T piece : pieces) {
      long size = bytes.apply(piece) + OPENING_BYTES;
      if (tasks.isEmpty() || filled + size > Split.TARGET_BYTES) {
        tasks.add(new ArrayList<>());
        filled = 0;
      }
      tasks.get(tasks.size() - 1).add(piece);
      filled += size;
    }
    return tasks;
  }
}
