package dev.millrace.io.internal.json;

import dev.millrace.io.internal.coerce.LooseValues;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decodes values by their Kafka Connect schema. One that does not match it stays as it is. */
final class ConnectValues {
  private static final long MAX_DAYS = 2_932_896;
  private static final int MAX_SCALE = 1000;

  /** About 2,400 digits. Printing a number takes time that grows faster than its length. */
  private static final int MAX_DECIMAL_CHARACTERS = 1400;

  private ConnectValues() {}

  /** Returns the schema of a struct's field, or null. */
  static @Nullable Object field(@Nullable Object schema, String name) {
    if (schema instanceof Map<?, ?> struct && struct.get("fields") instanceof List<?> fields) {
      for (Object field : fields) {
        if (field instanceof Map<?, ?> described && name.equals(described.get("field"))) {
          return field;
        }
      }
    }
    return null;
  }

  /** A null stays null: a schema's default is never looked at. */
  static @Nullable Object decode(@Nullable Object schema, @Nullable Object value) {
    if (value == null || !(schema instanceof Map<?, ?> type)) {
      return value;
    }
    try {
      Object logical = type.get("name") instanceof String name ? logical(name, type, value) : null;
      return logical != null ? logical : physical(type, value);
    } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
      return value;
    }
  }

  static Object date(long days) {
    return days > -MAX_DAYS && days <= MAX_DAYS ? LocalDate.ofEpochDay(days) : (Object) days;
  }

  private static @Nullable Object logical(String name, Map<?, ?> type, Object value) {
    if (name.equals("org.apache.kafka.connect.data.Decimal")
        && type.get("parameters") instanceof Map<?, ?> parameters) {
      return decimal(value, parameters.get("scale"));
    }
    if (name.equals("io.debezium.data.VariableScaleDecimal") && value instanceof Map<?, ?> parts) {
      return decimal(parts.get("value"), parts.get("scale"));
    }
    if (name.equals("io.debezium.time.ZonedTimestamp") && value instanceof String text) {
      return OffsetDateTime.parse(text).toInstant();
    }
    if (!(value instanceof Long count)) {
      return null;
    }
    return switch (name) {
      case "io.debezium.time.Date", "org.apache.kafka.connect.data.Date" -> date(count);
      case "io.debezium.time.Timestamp", "org.apache.kafka.connect.data.Timestamp" ->
          wallClock(count, ChronoUnit.MILLIS);
      case "io.debezium.time.MicroTimestamp" -> wallClock(count, ChronoUnit.MICROS);
      case "io.debezium.time.NanoTimestamp" -> wallClock(count, ChronoUnit.NANOS);
      case "io.debezium.time.Time", "org.apache.kafka.connect.data.Time" ->
          timeOfDay(count, ChronoUnit.MILLIS);
      case "io.debezium.time.MicroTime" -> timeOfDay(count, ChronoUnit.MICROS);
      case "io.debezium.time.NanoTime" -> timeOfDay(count, ChronoUnit.NANOS);
      default -> null;
    };
  }

  private static Object physical(Map<?, ?> type, Object value) {
    Object kind = type.get("type");
    if (value instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> decoded = new LinkedHashMap<>(map);
      if (type.get("fields") instanceof List<?> fields) {
        for (Object field : fields) {
          if (field instanceof Map<?, ?> described
              && described.get("field") instanceof String name) {
            decoded.replace(name, decode(field, map.get(name)));
          }
        }
      } else {
        decoded.replaceAll((name, item) -> decode(type.get("values"), item));
      }
      return decoded;
    }
    if (value instanceof List<?> list) {
      return list.stream().map(item -> decode(type.get("items"), item)).toList();
    }
    if (value instanceof String text && "bytes".equals(kind)) {
      return Base64.getDecoder().decode(text);
    }
    boolean floating =
        kind instanceof String name && (name.startsWith("float") || name.equals("double"));
    return floating && value instanceof Number number ? (Object) number.doubleValue() : value;
  }

  /** Connect writes the unscaled value in Base64, or with decimal.format=numeric the number. */
  private static @Nullable Object decimal(@Nullable Object value, @Nullable Object scale) {
    if (value instanceof String text && text.length() > MAX_DECIMAL_CHARACTERS) {
      return null;
    }
    int places = Integer.parseInt(String.valueOf(scale));
    if (value == null || places > MAX_SCALE || places < -MAX_SCALE) {
      return null;
    }
    return value instanceof String base64
        ? new BigDecimal(new BigInteger(Base64.getDecoder().decode(base64)), places)
        : new BigDecimal(LooseValues.text(value)).setScale(places, RoundingMode.HALF_UP);
  }

  /** The database column has no zone; the connector counts as though it were UTC. */
  private static LocalDateTime wallClock(long count, ChronoUnit unit) {
    return LocalDate.EPOCH.atStartOfDay().plus(count, unit);
  }

  /** Delta has no type for a time of day. MySQL's can be negative, or more than a day. */
  private static String timeOfDay(long count, ChronoUnit unit) {
    Duration time = Duration.of(count, unit).abs();
    String fraction =
        BigDecimal.valueOf(time.toNanosPart(), 9).stripTrailingZeros().toPlainString();
    return String.format(
        Locale.ROOT,
        "%s%02d:%02d:%02d%s",
        count < 0 ? "-" : "",
        time.toHours(),
        time.toMinutesPart(),
        time.toSecondsPart(),
        fraction.substring(1));
  }
}
