package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.ChangeColumns;
import java.util.List;

/** The columns and values that change feeds have besides those of {@link ChangeColumns}. */
public final class FeedColumns {
  public static final String COMMIT_VERSION = "_commit_version";
  public static final String COMMIT_TIMESTAMP = "_commit_timestamp";
  public static final String LOG_POSITION = "_log_position";
  public static final String UNAVAILABLE_COLUMNS = "_unavailable_columns";

  public static final String TRUNCATE = "truncate";
  public static final String UNCHANGED = "unchanged";
  public static final String INVALID = "invalid";

  /** The columns that describe a change rather than the row changed. */
  static final List<String> METADATA =
      List.of(ChangeColumns.CHANGE_TYPE, COMMIT_VERSION, COMMIT_TIMESTAMP, LOG_POSITION);

  private FeedColumns() {}
}
