package dev.millrace.io.mongodb.internal;

import dev.millrace.io.internal.coerce.LooseValues;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import dev.millrace.transforms.internal.value.ValueOrder;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.BsonBoolean;
import org.bson.BsonDateTime;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** Turns the values of tables into BSON, and BSON into {@link LooseValues}. */
final class BsonValues {
  private static final int DECIMAL_DIGITS = 34;

  private BsonValues() {}

  static BsonDocument document(Schema columns, Tuple row) {
    BsonDocument document = new BsonDocument();
    for (int i = 0; i < columns.getFieldCount(); i++) {
      document.put(name(columns.nameOf(i)), of(columns.getField(i).getType(), row.get(i)));
    }
    return document;
  }

  /**
   * A key of one column is its value, and one of several a document. A time that BSON would round
   * to the millisecond is text, or else two keys could become one.
   */
  static BsonValue id(Schema keyColumns, Tuple key) {
    BsonDocument id = new BsonDocument();
    for (int i = 0; i < key.size(); i++) {
      id.put(name(keyColumns.nameOf(i)), keyPart(keyColumns.getField(i).getType(), key.get(i)));
    }
    BsonValue first = id.values().iterator().next();
    return key.size() == 1 && !first.isArray() ? first : id;
  }

  static Map<String, @Nullable Object> loose(BsonDocument document) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    document.forEach((name, value) -> values.put(name, loose(value)));
    return values;
  }

  private static BsonValue keyPart(FieldType type, @Nullable Object value) {
    if (value instanceof Tuple struct) {
      BsonDocument fields = new BsonDocument();
      for (int i = 0; i < struct.size(); i++) {
        Field field = Types.fields(type).getField(i);
        fields.put(name(field.getName()), keyPart(field.getType(), struct.get(i)));
      }
      return fields;
    }
    boolean fine =
        value instanceof Temporal time
            && time.isSupported(ChronoField.MICRO_OF_SECOND)
            && time.get(ChronoField.MICRO_OF_SECOND) % 1000 != 0;
    return fine ? new BsonString(String.valueOf(value)) : of(type, value);
  }

  private static BsonValue of(FieldType type, @Nullable Object value) {
    if (value == null) {
      return BsonNull.VALUE;
    }
    return switch (Kind.of(type)) {
      case BOOLEAN -> BsonBoolean.valueOf((Boolean) value);
      case BYTE, SHORT, INT -> new BsonInt32(((Number) value).intValue());
      case LONG -> new BsonInt64((Long) value);
      case FLOAT -> new BsonDouble(Double.parseDouble(value.toString()));
      case DOUBLE -> new BsonDouble((Double) value);
      case DECIMAL -> decimal((BigDecimal) value);
      case STRING -> new BsonString((String) value);
      case BINARY -> new BsonBinary((byte[]) value);
      case DATE -> time(((LocalDate) value).atStartOfDay().toInstant(ZoneOffset.UTC));
      case TIMESTAMP -> time((Instant) value);
      case LOCAL_TIMESTAMP -> time(((LocalDateTime) value).toInstant(ZoneOffset.UTC));
      case ARRAY -> {
        BsonArray items = new BsonArray();
        ((List<?>) value).forEach(item -> items.add(of(Types.element(type), item)));
        yield items;
      }
      case MAP -> {
        BsonDocument entries = new BsonDocument();
        for (Tuple entry : ValueOrder.sortedEntries((Map<?, ?>) value)) {
          entries.put(
              name(JsonText.plain(Types.mapKey(type), entry.require(0, Object.class))),
              of(Types.mapValue(type), entry.get(1)));
        }
        yield entries;
      }
      case STRUCT -> document(Types.fields(type), (Tuple) value);
    };
  }

  /** A name cannot hold a NUL, and one that begins with a dollar can be taken for an operator. */
  private static String name(String name) {
    return (name.startsWith("$") ? "\uFF04" + name.substring(1) : name).replace('\0', '\u2400');
  }

  private static BsonValue time(Instant time) {
    return new BsonDateTime(time.toEpochMilli());
  }

  private static BsonValue decimal(BigDecimal value) {
    return value.stripTrailingZeros().precision() > DECIMAL_DIGITS
        ? new BsonString(value.toPlainString())
        : new BsonDecimal128(new Decimal128(value));
  }

  private static @Nullable Object loose(BsonValue value) {
    return switch (value.getBsonType()) {
      case NULL, UNDEFINED -> null;
      case BOOLEAN -> value.asBoolean().getValue();
      case INT32, INT64 -> value.asNumber().longValue();
      case DOUBLE -> value.asDouble().getValue();
      case DECIMAL128 -> {
        Decimal128 number = value.asDecimal128().getValue();
        yield number.isFinite() ? new BigDecimal(number.toString()) : (Object) number.doubleValue();
      }
      case STRING -> value.asString().getValue();
      case SYMBOL -> value.asSymbol().getSymbol();
      case OBJECT_ID -> value.asObjectId().getValue().toHexString();
      case BINARY ->
          value.asBinary().getType() == BsonBinarySubType.UUID_STANDARD.getValue()
              ? value.asBinary().asUuid().toString()
              : value.asBinary().getData();
      case DATE_TIME -> Instant.ofEpochMilli(value.asDateTime().getValue());
      case ARRAY -> value.asArray().stream().map(BsonValues::loose).toList();
      case DOCUMENT -> loose(value.asDocument());
      default -> new BsonDocument("value", value).toJson();
    };
  }
}
