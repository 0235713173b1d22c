package dev.millrace.io.internal.parquet;

import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.EnumLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.JsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * What a Parquet primitive means.
 *
 * @param decode turns the stored Boolean, Integer, Long, Float, Double or Binary into the value
 */
record LeafType(FieldType type, UnaryOperator<Object> decode) {
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;
  private static final long SECONDS_PER_DAY = 86_400;
  private static final long NANOS_PER_SECOND = 1_000_000_000;
  private static final int UNSIGNED_LONG_DIGITS = 20;

  static LeafType of(PrimitiveType primitive) {
    LogicalTypeAnnotation annotation = primitive.getLogicalTypeAnnotation();
    if (annotation instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal(decimal.getPrecision(), decimal.getScale());
    }
    if (annotation instanceof IntLogicalTypeAnnotation integer) {
      return integer.isSigned() ? signed(integer.getBitWidth()) : unsigned(integer.getBitWidth());
    }
    if (annotation instanceof TimestampLogicalTypeAnnotation timestamp) {
      return timestamp(timestamp);
    }
    if (annotation instanceof TimeLogicalTypeAnnotation time) {
      long nanos = nanosPer(time.getUnit());
      return new LeafType(
          FieldType.STRING,
          raw -> DateTimeFormatter.ISO_TIME.format(LocalTime.MIN.plusNanos(toLong(raw) * nanos)));
    }
    if (annotation instanceof DateLogicalTypeAnnotation) {
      return new LeafType(Types.DATE, raw -> LocalDate.ofEpochDay(toLong(raw)));
    }
    return ofBytes(annotation).orElseGet(() -> bare(primitive.getPrimitiveTypeName()));
  }

  /** Returns how to decode into a type that holds every value of this one, or empty if none. */
  Optional<UnaryOperator<Object>> decodeAs(FieldType wanted) {
    Kind from = Kind.of(type);
    Kind to = Kind.of(wanted);
    if (from == to && (to != Kind.DECIMAL || Types.scale(type) == Types.scale(wanted))) {
      return Optional.of(decode);
    }
    return Optional.ofNullable(widening(from, wanted))
        .map(widen -> raw -> widen.apply(decode.apply(raw)));
  }

  private static @Nullable UnaryOperator<Object> widening(Kind from, FieldType wanted) {
    Kind to = Kind.of(wanted);
    return switch (from) {
      case BYTE, SHORT, INT, LONG -> fromInteger(wanted);
      case FLOAT -> to == Kind.DOUBLE ? value -> ((Float) value).doubleValue() : null;
      case DECIMAL ->
          to == Kind.DECIMAL ? value -> ((BigDecimal) value).setScale(Types.scale(wanted)) : null;
      case BINARY ->
          to == Kind.STRING ? value -> new String((byte[]) value, StandardCharsets.UTF_8) : null;
      case DATE -> to == Kind.LOCAL_TIMESTAMP ? value -> ((LocalDate) value).atStartOfDay() : null;
      case TIMESTAMP ->
          to == Kind.LOCAL_TIMESTAMP
              ? value -> LocalDateTime.ofInstant((Instant) value, ZoneOffset.UTC)
              : null;
      case LOCAL_TIMESTAMP ->
          to == Kind.TIMESTAMP ? value -> ((LocalDateTime) value).toInstant(ZoneOffset.UTC) : null;
      default -> null;
    };
  }

  private static @Nullable UnaryOperator<Object> fromInteger(FieldType wanted) {
    return switch (Kind.of(wanted)) {
      case BYTE -> value -> BigDecimal.valueOf(toLong(value)).byteValueExact();
      case SHORT -> value -> BigDecimal.valueOf(toLong(value)).shortValueExact();
      case INT -> value -> Math.toIntExact(toLong(value));
      case LONG -> LeafType::toLong;
      case DOUBLE -> value -> ((Number) value).doubleValue();
      case DECIMAL -> value -> BigDecimal.valueOf(toLong(value)).setScale(Types.scale(wanted));
      default -> null;
    };
  }

  private static Optional<LeafType> ofBytes(@Nullable LogicalTypeAnnotation annotation) {
    if (annotation instanceof StringLogicalTypeAnnotation
        || annotation instanceof EnumLogicalTypeAnnotation
        || annotation instanceof JsonLogicalTypeAnnotation) {
      return Optional.of(new LeafType(FieldType.STRING, raw -> ((Binary) raw).toStringUsingUTF8()));
    }
    if (annotation instanceof UUIDLogicalTypeAnnotation) {
      return Optional.of(new LeafType(FieldType.STRING, raw -> uuid(bytes(raw))));
    }
    if (annotation instanceof Float16LogicalTypeAnnotation) {
      return Optional.of(new LeafType(FieldType.FLOAT, raw -> half(littleEndian(raw).getShort())));
    }
    return Optional.empty();
  }

  private static LeafType bare(PrimitiveTypeName physical) {
    return switch (physical) {
      case BOOLEAN -> new LeafType(FieldType.BOOLEAN, raw -> raw);
      case INT32 -> signed(Integer.SIZE);
      case INT64 -> signed(Long.SIZE);
      case FLOAT -> new LeafType(FieldType.FLOAT, raw -> raw);
      case DOUBLE -> new LeafType(FieldType.DOUBLE, raw -> raw);
      case INT96 -> new LeafType(Types.TIMESTAMP, raw -> int96(littleEndian(raw)));
      case BINARY, FIXED_LEN_BYTE_ARRAY -> new LeafType(FieldType.BYTES, LeafType::bytes);
    };
  }

  private static LeafType signed(int bits) {
    return switch (bits) {
      case Byte.SIZE -> new LeafType(FieldType.BYTE, raw -> ((Integer) raw).byteValue());
      case Short.SIZE -> new LeafType(FieldType.INT16, raw -> ((Integer) raw).shortValue());
      case Integer.SIZE -> new LeafType(FieldType.INT32, raw -> raw);
      default -> new LeafType(FieldType.INT64, raw -> raw);
    };
  }

  private static LeafType unsigned(int bits) {
    return switch (bits) {
      case Byte.SIZE, Short.SIZE -> signed(2 * bits);
      case Integer.SIZE ->
          new LeafType(FieldType.INT64, raw -> Integer.toUnsignedLong((Integer) raw));
      default ->
          new LeafType(
              Types.decimal(UNSIGNED_LONG_DIGITS, 0),
              raw -> new BigDecimal(Long.toUnsignedString((Long) raw)));
    };
  }

  private static LeafType decimal(int precision, int scale) {
    return new LeafType(
        Types.decimal(precision, scale),
        raw ->
            raw instanceof Number number
                ? BigDecimal.valueOf(number.longValue(), scale)
                : new BigDecimal(new BigInteger(bytes(raw)), scale));
  }

  private static LeafType timestamp(TimestampLogicalTypeAnnotation timestamp) {
    long nanos = nanosPer(timestamp.getUnit());
    long perSecond = NANOS_PER_SECOND / nanos;
    Function<Object, Instant> instant =
        raw -> Instant.ofEpochSecond((Long) raw / perSecond, (Long) raw % perSecond * nanos);
    return timestamp.isAdjustedToUTC()
        ? new LeafType(Types.TIMESTAMP, instant::apply)
        : new LeafType(
            Types.LOCAL_TIMESTAMP,
            raw -> LocalDateTime.ofInstant(instant.apply(raw), ZoneOffset.UTC));
  }

  private static long nanosPer(TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> 1_000_000;
      case MICROS -> 1_000;
      case NANOS -> 1;
    };
  }

  private static Instant int96(ByteBuffer bytes) {
    long nanos = bytes.getLong();
    return Instant.ofEpochSecond((bytes.getInt() - JULIAN_DAY_OF_EPOCH) * SECONDS_PER_DAY, nanos);
  }

  private static String uuid(byte[] bytes) {
    ByteBuffer halves = ByteBuffer.wrap(bytes);
    return new UUID(halves.getLong(), halves.getLong()).toString();
  }

  /** An IEEE 754 half: a sign, five bits of exponent and ten of fraction. */
  private static float half(short bits) {
    int exponent = (bits >> 10) & 0x1F;
    int fraction = bits & 0x3FF;
    float size;
    if (exponent == 0x1F) {
      size = fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
    } else {
      size = Math.scalb((float) (exponent == 0 ? 2 * fraction : fraction + 0x400), exponent - 25);
    }
    return bits < 0 ? -size : size;
  }

  private static long toLong(Object raw) {
    return ((Number) raw).longValue();
  }

  private static byte[] bytes(Object raw) {
    return ((Binary) raw).getBytes();
  }

  private static ByteBuffer littleEndian(Object raw) {
    return ByteBuffer.wrap(bytes(raw)).order(ByteOrder.LITTLE_ENDIAN);
  }
}
