package dev.millrace.pipelines.internal.users;

import java.io.Serializable;
import java.time.LocalDate;

/** The day for which the gold tables were computed, and the day for which they are now. */
record AsOf(LocalDate before, LocalDate after) implements Serializable {
  boolean hasMoved() {
    return !before.equals(after);
  }
}
