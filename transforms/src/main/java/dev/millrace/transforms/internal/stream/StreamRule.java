package dev.millrace.transforms.internal.stream;

import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.jspecify.annotations.Nullable;

/**
 * A keyed transform's rule, applied to one row at a time. A key's state is a list of rows, whose
 * last value is the time at which to {@link #fold} them, or null for never.
 */
public interface StreamRule extends Serializable {
  /** The reason for a row that concerns what has been folded. */
  List<String> TOO_LATE = List.of("too_late");

  Field DUE = Field.nullable("due", Types.TIMESTAMP);

  /** The columns of a state row, ending in {@link #DUE}. */
  Schema state();

  /** The columns of the result, without {@code _change_type}. */
  Schema table();

  Tuple key(Tuple row);

  /**
   * Adds a row to its key's state, in place, and passes on the changes to the result.
   *
   * @return why the row was refused, which leaves the state as it was; empty if it was not
   */
  List<String> add(List<Tuple> state, Tuple row, Stay stay, Consumer<Tuple> changes);

  /** Returns the state with the rows that are due summed up in one. */
  List<Tuple> fold(List<Tuple> state, Instant now);

  static @Nullable Instant due(Tuple stateRow) {
    return stateRow.get(stateRow.size() - 1, Instant.class);
  }

  static boolean isDue(Tuple stateRow, Instant now) {
    Instant due = due(stateRow);
    return due != null && !due.isAfter(now);
  }

  /**
   * How long a row stays in the state.
   *
   * @param since its element's timestamp, or the watermark if that is later
   */
  record Stay(Instant since, Duration retention) {
    public Instant until() {
      return since.plus(retention);
    }
  }
}
