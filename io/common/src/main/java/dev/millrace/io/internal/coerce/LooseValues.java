package dev.millrace.io.internal.coerce;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * Values as an input gave them, before they have a column's type: String, Boolean, Long, Double,
 * BigDecimal, byte[], LocalDate, LocalDateTime, Instant, and lists and text-keyed maps of these.
 */
public final class LooseValues {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int MAX_PLAIN_SCALE = 40;

  private LooseValues() {}

  /** Takes the type off a value of a {@link Tuple}. A struct loses its null fields. */
  public static @Nullable Object of(FieldType type, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    return switch (Kind.of(type)) {
      case BYTE, SHORT, INT -> Long.valueOf(((Number) value).longValue());
      case FLOAT -> Double.valueOf(value.toString());
      case ARRAY -> ((List<?>) value).stream().map(item -> of(Types.element(type), item)).toList();
      case MAP -> ofMap(type, (Map<?, ?>) value);
      case STRUCT -> ofStruct(Types.fields(type), (Tuple) value);
      default -> value;
    };
  }

  /** Writes a scalar bare and a nested value as JSON, the same whichever type it has had. */
  public static String text(Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      return text(NumberText.shortest(number));
    }
    if (value instanceof BigDecimal number) {
      BigDecimal stripped = number.stripTrailingZeros();
      return Math.abs((long) stripped.scale()) > MAX_PLAIN_SCALE
          ? stripped.toString()
          : stripped.toPlainString();
    }
    if (value instanceof byte[] bytes) {
      return Base64.getEncoder().encodeToString(bytes);
    }
    return value instanceof Map || value instanceof List ? json(value) : value.toString();
  }

  /** Writes JSON with the keys in order. */
  public static String json(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      write(json, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static Map<String, @Nullable Object> ofMap(FieldType type, Map<?, ?> map) {
    Map<String, @Nullable Object> loose = new LinkedHashMap<>();
    map.forEach(
        (key, item) ->
            loose.put(JsonText.plain(Types.mapKey(type), key), of(Types.mapValue(type), item)));
    return loose;
  }

  private static Map<String, Object> ofStruct(Schema fields, Tuple struct) {
    Map<String, Object> loose = new LinkedHashMap<>();
    for (int i = 0; i < fields.getFieldCount(); i++) {
      Object item = of(fields.getField(i).getType(), struct.get(i));
      if (item != null) {
        loose.put(fields.nameOf(i), item);
      }
    }
    return loose;
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof Double number && !Double.isFinite(number)) {
      json.writeString(number.toString());
    } else if (value instanceof Number) {
      json.writeNumber(text(value));
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object item : list) {
        write(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : new TreeMap<>(map).entrySet()) {
        json.writeFieldName((String) entry.getKey());
        write(json, entry.getValue());
      }
      json.writeEndObject();
    } else {
      json.writeString(text(value));
    }
  }
}
