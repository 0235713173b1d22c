package dev.millrace.transforms.internal.aggregate;

import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/**
 * Windows of one length on a zone's wall clock, counted from midnight on 1 January 1970.
 *
 * @param name of the column that holds a window's start
 */
public record TimeWindows(String name, String timeColumn, Duration length) implements Serializable {
  private static final long DAY_SECONDS = 86_400;

  /** Returns the position of the time column, which must hold times or dates. */
  int bind(Schema input) {
    int index = Columns.index(input, timeColumn);
    FieldType type = input.getField(index).getType();
    Kind kind = Kind.of(type);
    if (kind != Kind.TIMESTAMP && kind != Kind.LOCAL_TIMESTAMP && kind != Kind.DATE) {
      throw new UsageException(
          "Cannot cut column \"%s\" into windows: it must be a TIMESTAMP or DATE, but is %s."
              .formatted(timeColumn, Types.describe(type)));
    }
    return index;
  }

  /** The hour that the clocks repeat in autumn is two windows; the day that has it is one. */
  Instant startOf(Object value, ZoneId zone) {
    Instant time = instant(value, zone);
    ZoneOffset offset = zone.getRules().getOffset(time);
    long seconds = length.toSeconds();
    long wall = time.getEpochSecond() + offset.getTotalSeconds();
    long wallStart = wall - Math.floorMod(wall, seconds);
    Instant start = Instant.ofEpochSecond(wallStart - offset.getTotalSeconds());
    if (seconds < DAY_SECONDS && zone.getRules().getOffset(start).equals(offset)) {
      return start;
    }
    LocalDateTime local = LocalDateTime.ofEpochSecond(wallStart, 0, ZoneOffset.UTC);
    ZoneOffsetTransition transition = zone.getRules().getTransition(local);
    return transition != null && transition.isGap()
        ? transition.getInstant()
        : ZonedDateTime.of(local, zone).toInstant();
  }

  private static Instant instant(Object value, ZoneId zone) {
    if (value instanceof Instant instant) {
      return instant;
    }
    return value instanceof LocalDate date
        ? date.atStartOfDay(zone).toInstant()
        : ((LocalDateTime) value).atZone(zone).toInstant();
  }
}
