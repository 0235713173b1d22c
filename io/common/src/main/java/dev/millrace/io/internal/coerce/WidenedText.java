package dev.millrace.io.internal.coerce;

import dev.millrace.transforms.internal.value.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.Temporal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Prepares values for an undeclared column that has widened to text. Earlier batches stored such
 * values as timestamps or structs, which forget a date's form, a key's spelling and null fields. So
 * these are forgotten here too, and the text does not depend on when the column widened.
 */
final class WidenedText implements UnaryOperator<Object> {
  private final ZoneId zone;
  private final Coercer timestamps;
  private final Map<String, String> names = new HashMap<>();

  WidenedText(ZoneId zone) {
    this.zone = zone;
    timestamps = new Coercer(Types.TIMESTAMP, zone, DecimalMark.UNKNOWN);
  }

  @Override
  public Object apply(Object value) {
    if (value instanceof Temporal && timestamps.convert(value) instanceof Instant instant) {
      LocalDate day = LocalDate.ofInstant(instant, zone);
      return instant.equals(timestamps.convert(day)) ? day : instant;
    }
    if (value instanceof List<?> items) {
      return items.stream().map(item -> item == null ? null : apply(item)).toList();
    }
    return value instanceof Map<?, ?> object ? asStruct(object) : value;
  }

  /** An object that no struct could have held stays as it is. */
  private Object asStruct(Map<?, ?> object) {
    if (object.size() > Widening.MAX_STRUCT_FIELDS) {
      return object;
    }
    if (names.size() > Coercer.MAX_REMEMBERED_NAMES) {
      names.clear();
    }
    Map<String, Object> fields = new HashMap<>();
    for (Map.Entry<?, ?> entry : object.entrySet()) {
      String name = names.computeIfAbsent((String) entry.getKey(), ColumnNames::spell);
      Object value = entry.getValue();
      if (value != null && fields.put(name, apply(value)) != null) {
        return object;
      }
    }
    return fields;
  }
}
