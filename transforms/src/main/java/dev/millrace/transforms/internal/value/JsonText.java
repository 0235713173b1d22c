package dev.millrace.transforms.internal.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** Writes values as JSON: dates and instants in ISO-8601, binary in Base64, maps in key order. */
public final class JsonText {
  private static final JsonFactory JSON = new JsonFactory();

  private JsonText() {}

  /** Writes the first values of a row, as many as the schema has columns, as one object. */
  public static String of(Schema schema, Tuple row) {
    return of(FieldType.row(schema), row);
  }

  public static String of(FieldType type, @Nullable Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      write(json, type, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Writes a value as a person would type it: a scalar bare, a nested value as JSON. */
  public static String plain(FieldType type, Object value) {
    return switch (Kind.of(type)) {
      case ARRAY, MAP, STRUCT -> of(type, value);
      case DECIMAL -> ((BigDecimal) value).toPlainString();
      case BINARY -> Base64.getEncoder().encodeToString((byte[]) value);
      default -> value.toString();
    };
  }

  private static void write(JsonGenerator json, FieldType type, @Nullable Object value)
      throws IOException {
    if (value == null) {
      json.writeNull();
      return;
    }
    switch (Kind.of(type)) {
      case BOOLEAN -> json.writeBoolean((Boolean) value);
      case BYTE, SHORT, INT, LONG, DECIMAL -> json.writeNumber(plain(type, value));
      case FLOAT -> json.writeNumber((Float) value);
      case DOUBLE -> json.writeNumber((Double) value);
      case STRING, BINARY, DATE, TIMESTAMP, LOCAL_TIMESTAMP -> json.writeString(plain(type, value));
      case ARRAY -> {
        json.writeStartArray();
        for (Object item : (List<?>) value) {
          write(json, Types.element(type), item);
        }
        json.writeEndArray();
      }
      case MAP -> {
        json.writeStartObject();
        for (Tuple entry : ValueOrder.sortedEntries((Map<?, ?>) value)) {
          json.writeFieldName(plain(Types.mapKey(type), entry.require(0, Object.class)));
          write(json, Types.mapValue(type), entry.get(1));
        }
        json.writeEndObject();
      }
      case STRUCT -> {
        json.writeStartObject();
        Schema fields = Types.fields(type);
        for (int i = 0; i < fields.getFieldCount(); i++) {
          json.writeFieldName(fields.nameOf(i));
          write(json, fields.getField(i).getType(), ((Tuple) value).get(i));
        }
        json.writeEndObject();
      }
    }
  }
}
