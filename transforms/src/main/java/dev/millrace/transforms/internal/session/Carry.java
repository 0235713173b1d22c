package dev.millrace.transforms.internal.session;

import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.time.Instant;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** All that a key's later events need to know of its earlier ones. */
record Carry(Instant lastEvent, @Nullable Session open) {
  static final Schema COLUMNS =
      Schema.builder()
          .addNullableField("_last_event", Types.TIMESTAMP)
          .addNullableField("_open_start", Types.TIMESTAMP)
          .addNullableField("_open_extended_at", Types.TIMESTAMP)
          .addNullableField("_open_events", FieldType.INT64)
          .addNullableField("_open_actions", FieldType.INT64)
          .build();

  /** Reads the {@link #COLUMNS} that begin at a position of a row. */
  static Carry read(Tuple row, int at) {
    Instant lastEvent = row.require(at, Instant.class);
    Instant start = row.get(at + 1, Instant.class);
    if (start == null) {
      return new Carry(lastEvent, null);
    }
    return new Carry(
        lastEvent,
        new Session(
            start,
            lastEvent,
            row.require(at + 2, Instant.class),
            row.require(at + 3, Long.class),
            row.require(at + 4, Long.class)));
  }

  Tuple toTuple() {
    return open == null
        ? Tuple.of(lastEvent, null, null, null, null)
        : Tuple.of(lastEvent, open.start(), open.extendedAt(), open.events(), open.actions());
  }
}
