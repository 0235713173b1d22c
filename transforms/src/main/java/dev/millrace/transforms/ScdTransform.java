package dev.millrace.transforms;

import dev.millrace.transforms.internal.history.ChangeSettings;
import dev.millrace.transforms.internal.history.ChangeSettings.Option;
import dev.millrace.transforms.internal.history.ChangeSettings.Role;

/**
 * The settings that {@link ScdType1} and {@link ScdType2} share.
 *
 * <p>Both take all events of a key in sequence order, so the order of arrival never matters.
 * Identical events count once. Of different events with one sequence an upsert beats a delete, and
 * otherwise the greatest wins, with columns compared in name order and null lowest. Column names
 * match in any letter case, and are checked when the graph is built.
 *
 * <p>A stream cannot have truncates, snapshots or overwrite columns. An event is too late for it if
 * its key has folded one with the same or a later sequence: see {@link KeyedTransform}.
 *
 * @param <SelfT> the transform itself
 */
public abstract class ScdTransform<SelfT extends ScdTransform<SelfT>> extends KeyedTransform {
  private static final long serialVersionUID = 1L;

  final ChangeSettings settings;

  ScdTransform(ChangeSettings settings) {
    this.settings = settings;
  }

  abstract SelfT with(ChangeSettings changed);

  /** Names the columns that order a key's events, the most significant first. Required. */
  public SelfT sequencedBy(String... columns) {
    return with(settings.with(Role.SEQUENCE, columns));
  }

  /** Takes a row as a delete if the column has this value, in any letter case. */
  public SelfT withDeleteWhen(String column, String value) {
    return with(settings.withDeleteWhen(column, value));
  }

  /** Takes a row as a delete of every key if the column has this value. It needs no key. */
  public SelfT withTruncateWhen(String column, String value) {
    return with(settings.withTruncateWhen(column, value));
  }

  /**
   * Reads what each row does from {@code _change_type}: {@code insert}, {@code update_postimage},
   * {@code delete}, {@code truncate}, {@code update_preimage} (a delete that gives way without a
   * conflict, so that an update may change a key), {@code unchanged} (a key that is in a snapshot
   * but keeps its values) or {@code invalid} (a change that failed a check and takes its row out).
   * Columns listed in a row's {@code _unavailable_columns} keep their earlier value. These two,
   * {@code _commit_version}, {@code _commit_timestamp} and {@code _log_position} are left out of
   * the results.
   */
  public SelfT withChangeFeed() {
    return with(settings.with(Option.CHANGE_FEED));
  }

  /**
   * Takes the rows of each sequence as the whole table at that time, so that a key which they lack
   * is deleted. A truncate stands for an empty snapshot. The sequence is left out of the results,
   * and only what differs from the snapshot before is stored.
   */
  public SelfT withSnapshots() {
    return with(settings.with(Option.SNAPSHOTS));
  }

  /** Leaves columns out of the results. They still tell one event from another. */
  public SelfT withExceptColumns(String... columns) {
    return with(settings.with(Role.EXCEPT, columns));
  }

  /**
   * Names columns that say where a row came from, such as a file name. They are left out of the
   * results, and events that differ only in them are identical, unless they are in the sequence.
   */
  public SelfT withMetadataColumns(String... columns) {
    return with(settings.with(Role.METADATA, columns));
  }

  /** Lets a null in an upsert keep the live row's value. */
  public SelfT withIgnoreNullUpdates() {
    return with(settings.with(Option.IGNORE_NULL_UPDATES));
  }

  /** SCD 0: these columns keep the value, even null, with which the row was inserted. */
  public SelfT withFixedColumns(String... columns) {
    return with(settings.with(Role.FIXED, columns));
  }

  /** SCD 3: adds {@code previous_<column>}, the value before the column's latest change. */
  public SelfT withPreviousColumns(String... columns) {
    return with(settings.with(Role.PREVIOUS, columns));
  }
}
