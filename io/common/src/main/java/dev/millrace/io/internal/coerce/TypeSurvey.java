package dev.millrace.io.internal.coerce;

import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.temporal.Temporal;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** Watches the {@link LooseValues} of one column, and finds the narrowest type for them all. */
final class TypeSurvey {
  /** Room for any BIGINT, so that a larger number later does not change the type. */
  private static final int DECIMAL_DIGITS = 20;

  /** Schemas are walked recursively by Beam, Parquet and Delta's readers, so the rest is text. */
  static final int MAX_DEPTH = 30;

  private final int depth;
  private final Runnable onNestedField;
  private final Set<Kind> kinds = EnumSet.noneOf(Kind.class);
  private final Map<String, TypeSurvey> fields = new HashMap<>();
  private @Nullable TypeSurvey items;
  private int digits = DECIMAL_DIGITS;
  private int scale;

  TypeSurvey(int depth, Runnable onNestedField) {
    this.depth = depth;
    this.onNestedField = onNestedField;
  }

  void add(@Nullable Object value) {
    if (value instanceof String || (depth == MAX_DEPTH && value != null)) {
      kinds.add(Kind.STRING);
    } else if (value instanceof Long) {
      kinds.add(Kind.LONG);
    } else if (value instanceof BigDecimal number) {
      addDecimal(number);
    } else if (value instanceof Map<?, ?> map) {
      addFields(map);
    } else if (value instanceof List<?> list) {
      if (items == null) {
        items = new TypeSurvey(depth + 1, onNestedField);
      }
      list.forEach(items::add);
    } else if (value != null) {
      kinds.add(otherKind(value));
    }
  }

  Field field(String name) {
    Field field = SourceColumns.untyped(name);
    for (Kind kind : kinds) {
      field = Widening.merge(field, Field.nullable(name, type(kind)));
    }
    if (items != null) {
      field = Widening.merge(field, Widening.arrayOf(items.field(name)));
    }
    return field;
  }

  private static Kind otherKind(Object value) {
    if (value instanceof Temporal) {
      return value instanceof LocalDate ? Kind.DATE : Kind.TIMESTAMP;
    }
    if (value instanceof Double) {
      return Kind.DOUBLE;
    }
    return value instanceof Boolean ? Kind.BOOLEAN : Kind.BINARY;
  }

  private FieldType type(Kind kind) {
    return switch (kind) {
      case BOOLEAN -> FieldType.BOOLEAN;
      case LONG -> FieldType.INT64;
      case DOUBLE -> FieldType.DOUBLE;
      case DECIMAL -> Widening.decimal(digits, scale);
      case BINARY -> FieldType.BYTES;
      case DATE -> Types.DATE;
      case TIMESTAMP -> Types.TIMESTAMP;
      case STRUCT ->
          Widening.structOf(
              fields.entrySet().stream()
                  .map(entry -> entry.getValue().field(ColumnNames.spell(entry.getKey())))
                  .toList());
      default -> FieldType.STRING;
    };
  }

  private void addDecimal(BigDecimal number) {
    // A double would round it, and an integer this long is an id.
    if (number.scale() == 0 && number.precision() > Types.MAX_PRECISION) {
      kinds.add(Kind.STRING);
    } else {
      kinds.add(Kind.DECIMAL);
      digits = Math.max(digits, number.precision() - number.scale());
      scale = Math.max(scale, number.scale());
    }
  }

  /** An empty object says nothing: Parquet has no struct without fields. */
  private void addFields(Map<?, ?> map) {
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (fields.size() > Widening.MAX_STRUCT_FIELDS) {
        kinds.add(Kind.STRING);
        return;
      }
      kinds.add(Kind.STRUCT);
      fields.computeIfAbsent((String) entry.getKey(), this::newField).add(entry.getValue());
    }
  }

  private TypeSurvey newField(String name) {
    onNestedField.run();
    return new TypeSurvey(depth + 1, onNestedField);
  }
}
