package dev.millrace.cli.internal.sql;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Blob;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Map;
import org.duckdb.DuckDBStruct;
import org.jspecify.annotations.Nullable;

/** Writes DuckDB's values as JSON or text: times in ISO-8601 and UTC, binary in Base64. */
final class SqlValues {
  private static final JsonFactory JSON = new JsonFactory().setRootValueSeparator(null);

  private SqlValues() {}

  static JsonGenerator generator(Writer out) throws IOException {
    return JSON.createGenerator(out).disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);
  }

  /** A scalar bare, a nested value as JSON. */
  static String text(Object value) throws SQLException, IOException {
    if (value instanceof Array || value instanceof DuckDBStruct || value instanceof Map) {
      StringWriter text = new StringWriter();
      try (JsonGenerator json = generator(text)) {
        write(json, value);
      }
      return text.toString();
    }
    if (value instanceof OffsetDateTime instant) {
      return instant.toInstant().toString();
    }
    if (value instanceof Timestamp local) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local.toLocalDateTime());
    }
    if (value instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }
    if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    }
    if (value instanceof Blob blob) {
      return Base64.getEncoder().encodeToString(blob.getBinaryStream().readAllBytes());
    }
    return value.toString();
  }

  static void write(JsonGenerator json, @Nullable Object value) throws SQLException, IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      json.writeNumber(text(number));
    } else if (value instanceof Array array) {
      json.writeStartArray();
      for (Object item : (Object[]) array.getArray()) {
        write(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof DuckDBStruct struct) {
      writeObject(json, struct.getMap());
    } else if (value instanceof Map<?, ?> map) {
      writeObject(json, map);
    } else {
      json.writeString(text(value));
    }
  }

  private static void writeObject(JsonGenerator json, Map<?, ?> entries)
      throws SQLException, IOException {
    json.writeStartObject();
    for (Map.Entry<?, ?> entry : entries.entrySet()) {
      json.writeFieldName(text(entry.getKey()));
      write(json, entry.getValue());
    }
    json.writeEndObject();
  }
}
