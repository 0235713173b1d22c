package dev.millrace.io.internal.coerce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads JSON, MongoDB's extended JSON included, into {@link LooseValues}. */
public final class JsonValues {
  public static final int MAX_NESTING = 200;

  /** A parsed value takes far more memory than its text, so a record's length is no bound. */
  private static final int MAX_VALUES = 1_000_000;

  /** A decimal this short survives the trip through a double. */
  private static final int SAFE_DOUBLE_LENGTH = 15;

  private static final int MAX_EXPONENT = 10_000;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(MAX_NESTING).build())
          .build();

  private final JsonParser json;
  private int values;

  private JsonValues(JsonParser json) {
    this.json = json;
  }

  /** Reads UTF-8 that holds exactly one value. Past a limit, it throws a {@link Refusal}. */
  public static @Nullable Object parse(byte[] bytes, int start, int length) throws IOException {
    try (JsonParser json = JSON.createParser(bytes, start, length)) {
      Object value = new JsonValues(json).read(json.nextToken());
      if (json.nextToken() != null) {
        throw new JsonParseException(json, "Text follows the value");
      }
      return value;
    } catch (StreamConstraintsException e) {
      if (String.valueOf(e.getMessage()).contains("nesting")) {
        throw SchemaSurvey.tooDeep();
      }
      throw e;
    }
  }

  /** Returns null for text that is not JSON, or is past a limit. */
  public static @Nullable Object tryParse(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    try {
      return parse(bytes, 0, bytes.length);
    } catch (IOException | Refusal e) {
      return null;
    }
  }

  private @Nullable Object read(@Nullable JsonToken token) throws IOException {
    if (++values > MAX_VALUES) {
      throw new Refusal("a record holds more than 1,000,000 values", "Write one record a row.");
    }
    if (token == null) {
      throw new JsonParseException(json, "No value");
    }
    return switch (token) {
      case VALUE_STRING -> json.getText();
      case VALUE_NUMBER_INT ->
          json.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? (Object) json.getDecimalValue()
              : (Object) json.getLongValue();
      case VALUE_NUMBER_FLOAT -> fraction();
      case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
      case START_ARRAY -> array();
      case START_OBJECT -> object();
      default -> null;
    };
  }

  /** A double, unless that would lose digits. */
  private Object fraction() throws IOException {
    String text = json.getText();
    double value = json.getDoubleValue();
    boolean word = Character.isLetter(text.charAt(text.length() - 1));
    if (word || (text.length() <= SAFE_DOUBLE_LENGTH && Double.isFinite(value))) {
      return value;
    }
    BigDecimal exact = decimal(text);
    if (exact == null) {
      throw new JsonParseException(json, "A number is out of range");
    }
    boolean same = Double.isFinite(value) && NumberText.shortest(value).compareTo(exact) == 0;
    return same ? (Object) value : exact;
  }

  private static @Nullable BigDecimal decimal(String text) {
    try {
      BigDecimal value = text.length() > MAX_EXPONENT ? null : new BigDecimal(text);
      return value == null || Math.abs((long) value.scale()) > MAX_EXPONENT ? null : value;
    } catch (NumberFormatException e) {
      return null;
    }
  }

  private List<@Nullable Object> array() throws IOException {
    List<@Nullable Object> items = new ArrayList<>();
    for (JsonToken next = json.nextToken(); next != JsonToken.END_ARRAY; next = json.nextToken()) {
      items.add(read(next));
    }
    return items;
  }

  private Object object() throws IOException {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    String last = "";
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      int before = fields.size();
      fields.put(name, read(json.nextToken()));
      if (fields.size() == before) {
        throw new JsonParseException(json, "A key is repeated");
      }
      last = name;
    }
    Object inner = fields.size() == 1 && last.startsWith("$") ? fields.get(last) : null;
    return inner == null ? fields : requireNonNullElse(extended(last, inner), fields);
  }

  /** Returns null for a wrapper that is unknown or ill-formed, which then stays an object. */
  private static @Nullable Object extended(String wrapper, Object value) {
    try {
      return switch (wrapper) {
        case "$oid", "$uuid", "$symbol" -> value instanceof String ? value : null;
        case "$numberInt", "$numberLong" -> Long.valueOf(value.toString());
        case "$numberDouble" -> Double.valueOf(value.toString());
        case "$numberDecimal" -> decimal(value.toString());
        case "$date" ->
            value instanceof Long millis
                ? Instant.ofEpochMilli(millis)
                : TimeText.parse(value.toString());
        case "$binary" ->
            value instanceof Map<?, ?> binary && binary.get("base64") instanceof String base64
                ? Base64.getDecoder().decode(base64)
                : null;
        default -> null;
      };
    } catch (IllegalArgumentException e) {
      return null;
    }
  }
}
