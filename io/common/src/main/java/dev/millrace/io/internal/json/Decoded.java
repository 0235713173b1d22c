package dev.millrace.io.internal.json;

import dev.millrace.io.internal.coerce.LooseValues;
import dev.millrace.io.internal.source.SourceColumns;
import java.util.Map;

/** What one JSON record holds. */
public sealed interface Decoded {
  Decoded MALFORMED = new Skipped(SourceColumns.MALFORMED);
  Decoded TOMBSTONE = new Skipped(SourceColumns.TOMBSTONE);

  /**
   * A row.
   *
   * @param values by the input's own names, as {@link LooseValues}
   */
  record Values(Map<?, ?> values) implements Decoded {}

  /** No row, for one of the reasons in {@link SourceColumns}. */
  record Skipped(String reason) implements Decoded {}
}
