package dev.millrace.io.jdbc.internal;

import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** The types that columns get in PostgreSQL, and their values as it reads them. */
final class PostgresValues {
  /** PostgreSQL's text cannot hold a NUL, so it gets Unicode's symbol for one. */
  private static final char NUL_SYMBOL = '\u2400';

  private static final Pattern JSON_NUL = Pattern.compile("(?<!\\\\)((?:\\\\\\\\)*+)\\\\u0000");

  private PostgresValues() {}

  /** Spelled as PostgreSQL's {@code format_type} does. */
  static String type(FieldType type) {
    return switch (Kind.of(type)) {
      case BOOLEAN -> "boolean";
      case BYTE, SHORT -> "smallint";
      case INT -> "integer";
      case LONG -> "bigint";
      case FLOAT -> "real";
      case DOUBLE -> "double precision";
      case DECIMAL -> "numeric(" + Types.precision(type) + "," + Types.scale(type) + ")";
      case STRING -> "text";
      case BINARY -> "bytea";
      case DATE -> "date";
      case TIMESTAMP -> "timestamp with time zone";
      case LOCAL_TIMESTAMP -> "timestamp without time zone";
      case ARRAY, MAP, STRUCT -> "jsonb";
    };
  }

  /** Appends a value in the text format of COPY. */
  static void append(StringBuilder out, Kind kind, FieldType type, @Nullable Object value) {
    if (value == null) {
      out.append("\\N");
      return;
    }
    switch (kind) {
      case BOOLEAN, BYTE, SHORT, INT, LONG, FLOAT, DOUBLE, DECIMAL -> out.append(value);
      case STRING -> escape(out, (String) value);
      case BINARY -> out.append("\\\\x").append(HexFormat.of().formatHex((byte[]) value));
      case DATE -> time(out, ((LocalDate) value).atStartOfDay(), "");
      case TIMESTAMP -> time(out, LocalDateTime.ofInstant((Instant) value, ZoneOffset.UTC), "+00");
      case LOCAL_TIMESTAMP -> time(out, (LocalDateTime) value, "");
      case ARRAY, MAP, STRUCT -> {
        String json = JsonText.of(type, value);
        escape(
            out,
            json.contains("\\u0000") ? JSON_NUL.matcher(json).replaceAll("$1" + NUL_SYMBOL) : json);
      }
    }
  }

  /** ISO's year 0 is 1 BC, and PostgreSQL takes no sign before a year. */
  private static void time(StringBuilder out, LocalDateTime time, String offset) {
    int year = time.getYear();
    String digits = Integer.toString(year > 0 ? year : 1 - year);
    out.append("0000", Math.min(4, digits.length()), 4).append(digits);
    out.append('-').append(time.getMonthValue()).append('-').append(time.getDayOfMonth());
    out.append(' ').append(time.toLocalTime()).append(offset).append(year > 0 ? "" : " BC");
  }

  private static void escape(StringBuilder out, String text) {
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      switch (next) {
        case '\\' -> out.append("\\\\");
        case '\t' -> out.append("\\t");
        case '\n' -> out.append("\\n");
        case '\r' -> out.append("\\r");
        case '\0' -> out.append(NUL_SYMBOL);
        default -> out.append(next);
      }
    }
  }
}
