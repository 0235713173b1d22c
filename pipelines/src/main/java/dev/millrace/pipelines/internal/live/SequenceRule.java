package dev.millrace.pipelines.internal.live;

import static java.util.Objects.requireNonNull;

import dev.millrace.io.internal.coerce.Coercer;
import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.LooseValues;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Types;
import dev.millrace.transforms.internal.value.ValueOrder;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * Makes a change count whose sequence did not advance: a delete, an edit that left the row's time
 * alone, a row restored from a backup. Else the older event would win, and the table would differ
 * from its source for good.
 */
final class SequenceRule {
  private final String column;
  private final FieldType type;
  private final ZoneId zone;
  private final Coercer coercer;

  SequenceRule(String column, FieldType type, ZoneId zone) {
    this.column = column;
    this.type = type;
    this.zone = zone;
    coercer = new Coercer(type, zone, DecimalMark.UNKNOWN);
  }

  /** Moves the latest of a key's new rows past its earlier ones, unless it is already. */
  void advance(
      List<Map<String, @Nullable Object>> rows,
      List<Map<String, @Nullable Object>> earlier,
      Instant now) {
    Map<String, @Nullable Object> latest = latest(rows);
    Object own = valueIn(latest);
    Object reached = earlier.isEmpty() ? null : valueIn(latest(earlier));
    if (own != null && reached != null && ValueOrder.compare(own, reached) <= 0) {
      latest.put(
          Sightings.nameIn(latest, column),
          after(requireNonNull(LooseValues.of(type, reached)), now));
    }
  }

  private Object after(Object value, Instant now) {
    if (value instanceof Instant time) {
      return time.isBefore(now) ? now : time.plusNanos(1000);
    } else if (value instanceof LocalDateTime time) {
      LocalDateTime local = LocalDateTime.ofInstant(now, zone);
      return time.isBefore(local) ? local : time.plusNanos(1000);
    } else if (value instanceof LocalDate day) {
      LocalDate today = LocalDate.ofInstant(now, zone);
      return day.isBefore(today) ? today : day.plusDays(1);
    } else if (value instanceof Long number) {
      return number + 1;
    } else if (value instanceof BigDecimal number) {
      return number.add(number.ulp());
    } else if (value instanceof Double number) {
      return Math.nextUp(number);
    } else if (value instanceof String text) {
      return text + "+";
    }
    throw new UsageException(
        "Cannot order a live table's changes by \"%s\", which is %s. Leave out --sequenceBy: the snapshots order them."
            .formatted(column, Types.describe(type)));
  }

  private Map<String, @Nullable Object> latest(List<Map<String, @Nullable Object>> rows) {
    return Collections.max(
        rows, (left, right) -> ValueOrder.compare(valueIn(left), valueIn(right)));
  }

  private @Nullable Object valueIn(Map<String, @Nullable Object> row) {
    Object value = row.get(Sightings.nameIn(row, column));
    return value == null ? null : coercer.convert(value);
  }
}
