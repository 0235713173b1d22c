package dev.millrace.transforms.internal.value;

import java.util.Objects;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.logicaltypes.FixedPrecisionNumeric;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;

/**
 * The closed set of types that a value in a {@link Tuple} can have. A Beam logical type that is not
 * listed here travels as its base type.
 */
public enum Kind {
  BOOLEAN,
  BYTE,
  SHORT,
  INT,
  LONG,
  FLOAT,
  DOUBLE,
  /** A {@link java.math.BigDecimal}. */
  DECIMAL,
  STRING,
  /** A {@code byte[]}. */
  BINARY,
  /** A {@link java.time.LocalDate}. */
  DATE,
  /** A {@link java.time.Instant}. */
  TIMESTAMP,
  /** A {@link java.time.LocalDateTime}. */
  LOCAL_TIMESTAMP,
  /** A {@link java.util.List}. */
  ARRAY,
  /** A {@link java.util.Map}. */
  MAP,
  /** A {@link Tuple}. */
  STRUCT;

  public static Kind of(FieldType type) {
    return switch (type.getTypeName()) {
      case BOOLEAN -> BOOLEAN;
      case BYTE -> BYTE;
      case INT16 -> SHORT;
      case INT32 -> INT;
      case INT64 -> LONG;
      case FLOAT -> FLOAT;
      case DOUBLE -> DOUBLE;
      case DECIMAL -> DECIMAL;
      case STRING -> STRING;
      case BYTES -> BINARY;
      case DATETIME -> TIMESTAMP;
      case ARRAY, ITERABLE -> ARRAY;
      case MAP -> MAP;
      case ROW -> STRUCT;
      case LOGICAL_TYPE -> ofLogical(type);
    };
  }

  private static Kind ofLogical(FieldType type) {
    if (type.isLogicalType(SqlTypes.DATE.getIdentifier())) {
      return DATE;
    }
    if (type.isLogicalType(SqlTypes.TIMESTAMP.getIdentifier())) {
      return TIMESTAMP;
    }
    if (type.isLogicalType(SqlTypes.DATETIME.getIdentifier())) {
      return LOCAL_TIMESTAMP;
    }
    if (type.isLogicalType(FixedPrecisionNumeric.IDENTIFIER)) {
      return DECIMAL;
    }
    return of(Objects.requireNonNull(type.getLogicalType()).getBaseType());
  }
}
