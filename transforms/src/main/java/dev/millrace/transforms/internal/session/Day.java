package dev.millrace.transforms.internal.session;

import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.time.Instant;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The stored summary of a key's events on one date, which spares a batch reading them.
 *
 * @param lastPause the last event that the date's next one follows by more than the timeout:
 *     nothing up to it can change a session after it
 * @param carry as it is at the end of the date
 */
record Day(Instant firstEvent, @Nullable Instant lastPause, Carry carry) {
  static final String FIRST_EVENT = "_first_event";

  static final Schema COLUMNS =
      Columns.concat(
          Schema.builder()
              .addNullableField(FIRST_EVENT, Types.TIMESTAMP)
              .addNullableField("_last_pause", Types.TIMESTAMP)
              .build(),
          Carry.COLUMNS);

  /** Reads the {@link #COLUMNS} that begin at a position of a row. */
  static Day read(Tuple row, int at) {
    return new Day(
        row.require(at, Instant.class), row.get(at + 1, Instant.class), Carry.read(row, at + 2));
  }

  Tuple toTuple() {
    return Tuple.of(firstEvent, lastPause).concat(carry.toTuple());
  }
}
