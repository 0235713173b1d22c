package dev.millrace.pipelines.internal.verify;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How some rows of a table compare with the recomputed ones.
 *
 * @param key as JSON; null where the finding only counts rows
 * @param columns those that differ in a changed row
 */
public record Finding(
    String table, Outcome outcome, long rows, @Nullable String key, List<String> columns)
    implements Serializable {
  /** How many differing keys of each outcome are kept for a table. */
  public static final int MOST_KEYS = 10;

  /** Missing rows are recomputed and not stored; extra ones the reverse. */
  public enum Outcome {
    EQUAL,
    MISSING,
    EXTRA,
    CHANGED
  }
}
