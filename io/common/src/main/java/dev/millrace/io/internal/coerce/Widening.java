package dev.millrace.io.internal.coerce;

import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/**
 * Finds the narrowest type that holds the values of two others. The outcome does not depend on the
 * order or grouping of the merges, and so not on how the input was cut into batches.
 */
public final class Widening {
  /** An object with more keys than this is a dictionary, and is kept as JSON text. */
  static final int MAX_STRUCT_FIELDS = 1000;

  private static final String UNTYPED_ITEMS = "millrace:untypedItems";
  private static final List<Kind> INTEGERS = List.of(Kind.BYTE, Kind.SHORT, Kind.INT, Kind.LONG);
  private static final List<Integer> INTEGER_DIGITS = List.of(3, 5, 10, 19);
  private static final List<Kind> TIMES = List.of(Kind.DATE, Kind.LOCAL_TIMESTAMP, Kind.TIMESTAMP);

  private Widening() {}

  /** Returns a nullable column with the stored one's name. */
  public static Field merge(Field stored, Field seen) {
    String name = stored.getName();
    if (SourceColumns.isUntyped(seen)) {
      return stored.withNullable(true);
    }
    if (SourceColumns.isUntyped(stored)) {
      return seen.withName(name).withNullable(true);
    }
    if (Kind.of(stored.getType()) == Kind.ARRAY && Kind.of(seen.getType()) == Kind.ARRAY) {
      return arrayOf(merge(item(stored), item(seen)));
    }
    return Field.nullable(name, merge(stored.getType(), seen.getType()));
  }

  /** Merges the columns that two schemas share, and appends the new ones. */
  public static Schema merge(Schema stored, Schema seen) {
    Map<String, Field> columns = new LinkedHashMap<>();
    for (Schema schema : List.of(stored, seen)) {
      for (Field column : schema.getFields()) {
        columns.merge(ColumnNames.key(column.getName()), column, Widening::merge);
      }
    }
    return Columns.of(List.copyOf(columns.values()));
  }

  private static FieldType merge(FieldType left, FieldType right) {
    Kind first = Kind.of(left);
    Kind second = Kind.of(right);
    if (first == Kind.STRUCT && second == Kind.STRUCT) {
      return mergeStructs(Types.fields(left), Types.fields(right));
    }
    if (Types.same(left, right)) {
      return left;
    }
    if (first == Kind.MAP && second == Kind.MAP) {
      return FieldType.map(
          mergeItems(Types.mapKey(left), Types.mapKey(right)).withNullable(false),
          mergeItems(Types.mapValue(left), Types.mapValue(right)));
    }
    for (List<Kind> chain : List.of(INTEGERS, TIMES)) {
      if (chain.contains(first) && chain.contains(second)) {
        return chain.indexOf(first) > chain.indexOf(second) ? left : right;
      }
    }
    if (isExact(first) && isExact(second)) {
      return decimal(Math.max(digits(left), digits(right)), Math.max(scale(left), scale(right)));
    }
    if (isNumber(first) && isNumber(second)) {
      return FieldType.DOUBLE;
    }
    // Beside times, numbers count from 1970. As text, the two would not sort together.
    boolean times =
        Stream.of(first, second).allMatch(kind -> isNumber(kind) || TIMES.contains(kind));
    return times ? Types.TIMESTAMP : FieldType.STRING;
  }

  /** Whether a kind is an integer, a decimal or a floating-point number. */
  public static boolean isNumber(Kind kind) {
    return isExact(kind) || kind == Kind.FLOAT || kind == Kind.DOUBLE;
  }

  /** A decimal with that many digits before and after the point; a double if none is so wide. */
  static FieldType decimal(int digits, int scale) {
    return digits + scale > Types.MAX_PRECISION
        ? FieldType.DOUBLE
        : Types.decimal(digits + scale, scale);
  }

  /** A type cannot be marked as untyped, so the array's column carries the mark for its items. */
  static Field arrayOf(Field item) {
    Field array =
        Field.nullable(item.getName(), FieldType.array(item.getType().withNullable(true)));
    return SourceColumns.isUntyped(item) || item.getOptions().hasOption(UNTYPED_ITEMS)
        ? array.withOptions(
            Schema.Options.builder().setOption(UNTYPED_ITEMS, FieldType.BOOLEAN, true))
        : array;
  }

  /** A struct of the given fields in order of name, merging those that have the same one. */
  static FieldType structOf(List<Field> fields) {
    Map<String, Field> merged = new TreeMap<>();
    fields.stream()
        .sorted(Comparator.comparing(Field::getName))
        .forEach(field -> merged.merge(ColumnNames.key(field.getName()), field, Widening::merge));
    return merged.size() > MAX_STRUCT_FIELDS
        ? FieldType.STRING
        : FieldType.row(Columns.nullable(Columns.of(List.copyOf(merged.values()))));
  }

  private static Field item(Field array) {
    FieldType type = Types.element(array.getType());
    if (array.getOptions().hasOption(UNTYPED_ITEMS) && Kind.of(type) != Kind.ARRAY) {
      return SourceColumns.untyped(array.getName());
    }
    return Field.nullable(array.getName(), type).withOptions(array.getOptions());
  }

  private static FieldType mergeItems(FieldType left, FieldType right) {
    return merge(Field.of("item", left), Field.of("item", right)).getType();
  }

  private static FieldType mergeStructs(Schema left, Schema right) {
    if (left.getFieldNames().equals(right.getFieldNames())) {
      return FieldType.row(
          IntStream.range(0, left.getFieldCount())
              .mapToObj(i -> merge(left.getField(i), right.getField(i)))
              .collect(Schema.toSchema()));
    }
    return structOf(Stream.concat(left.getFields().stream(), right.getFields().stream()).toList());
  }

  private static boolean isExact(Kind kind) {
    return kind == Kind.DECIMAL || INTEGERS.contains(kind);
  }

  private static int digits(FieldType exact) {
    int integer = INTEGERS.indexOf(Kind.of(exact));
    return integer < 0 ? Types.precision(exact) - scale(exact) : INTEGER_DIGITS.get(integer);
  }

  private static int scale(FieldType exact) {
    return Kind.of(exact) == Kind.DECIMAL ? Types.scale(exact) : 0;
  }
}
