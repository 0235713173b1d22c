package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** The bytes of one type's values between steps of a job. They are never stored in a lake. */
final class ValueCodec {
  private final Kind kind;
  private final List<ValueCodec> items;

  ValueCodec(FieldType type) {
    kind = Kind.of(type);
    items =
        switch (kind) {
          case ARRAY -> List.of(new ValueCodec(Types.element(type)));
          case MAP ->
              List.of(new ValueCodec(Types.mapKey(type)), new ValueCodec(Types.mapValue(type)));
          case STRUCT ->
              Types.fields(type).getFields().stream()
                  .map(field -> new ValueCodec(field.getType()))
                  .toList();
          default -> List.of();
        };
  }

  void write(ByteSink out, Object value) {
    switch (kind) {
      case STRING -> out.writeSized(((String) value).getBytes(StandardCharsets.UTF_8));
      case BYTE, SHORT, INT, LONG -> out.writeVarLong(((Number) value).longValue());
      case BOOLEAN -> out.writeByte((Boolean) value ? 1 : 0);
      case FLOAT, DOUBLE -> out.writeLong(Double.doubleToLongBits(((Number) value).doubleValue()));
      case BINARY -> out.writeSized((byte[]) value);
      case DATE -> out.writeVarLong(((LocalDate) value).toEpochDay());
      case TIMESTAMP -> writeInstant(out, (Instant) value);
      case LOCAL_TIMESTAMP -> writeInstant(out, ((LocalDateTime) value).toInstant(ZoneOffset.UTC));
      case DECIMAL -> {
        out.writeVarLong(((BigDecimal) value).scale());
        out.writeSized(((BigDecimal) value).unscaledValue().toByteArray());
      }
      case ARRAY, MAP, STRUCT -> writeNested(out, value);
    }
  }

  Object read(ByteSource in) {
    return switch (kind) {
      case STRING -> in.readSizedText();
      case LONG -> Long.valueOf(in.readVarLong());
      case INT -> Integer.valueOf(in.readVarInt());
      case SHORT -> Short.valueOf((short) in.readVarInt());
      case BYTE -> Byte.valueOf((byte) in.readVarInt());
      case BOOLEAN -> Boolean.valueOf(in.readByte() == 1);
      case FLOAT -> Float.valueOf((float) Double.longBitsToDouble(in.readLong()));
      case DOUBLE -> Double.valueOf(Double.longBitsToDouble(in.readLong()));
      case BINARY -> in.readSized();
      case DATE -> LocalDate.ofEpochDay(in.readVarLong());
      case TIMESTAMP -> readInstant(in);
      case LOCAL_TIMESTAMP -> LocalDateTime.ofInstant(readInstant(in), ZoneOffset.UTC);
      case DECIMAL -> readDecimal(in);
      case ARRAY -> readItems(in);
      case MAP -> pairUp(readItems(in));
      case STRUCT -> Tuple.of(readItems(in).toArray());
    };
  }

  /** Every nested value is a count and then its items, which take the item codecs in turn. */
  private void writeNested(ByteSink out, Object value) {
    List<@Nullable Object> flat = new ArrayList<>();
    if (value instanceof Map<?, ?> map) {
      map.forEach(
          (key, item) -> {
            flat.add(key);
            flat.add(item);
          });
    } else if (value instanceof Tuple tuple) {
      for (int i = 0; i < tuple.size(); i++) {
        flat.add(tuple.get(i));
      }
    } else {
      flat.addAll((List<?>) value);
    }
    out.writeVarLong(flat.size());
    for (int i = 0; i < flat.size(); i++) {
      Object item = flat.get(i);
      out.writeByte(item == null ? 0 : 1);
      if (item != null) {
        items.get(i % items.size()).write(out, item);
      }
    }
  }

  private List<@Nullable Object> readItems(ByteSource in) {
    int count = in.readVarInt();
    List<@Nullable Object> flat = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      flat.add(in.readByte() == 0 ? null : items.get(i % items.size()).read(in));
    }
    return flat;
  }

  private static Map<@Nullable Object, @Nullable Object> pairUp(List<@Nullable Object> flat) {
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < flat.size(); i += 2) {
      map.put(flat.get(i), flat.get(i + 1));
    }
    return map;
  }

  private static void writeInstant(ByteSink out, Instant instant) {
    out.writeVarLong(instant.getEpochSecond());
    out.writeVarLong(instant.getNano());
  }

  private static Instant readInstant(ByteSource in) {
    long seconds = in.readVarLong();
    return Instant.ofEpochSecond(seconds, in.readVarLong());
  }

  private static BigDecimal readDecimal(ByteSource in) {
    int scale = in.readVarInt();
    return new BigDecimal(new BigInteger(in.readSized()), scale);
  }
}
