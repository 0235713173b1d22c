package dev.millrace.cli.internal.sql;

import static java.util.stream.Collectors.joining;

import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/** Spells names, text and types for DuckDB. */
public final class SqlText {
  private SqlText() {}

  static String name(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  static String literal(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  public static String list(Collection<String> texts) {
    return texts.stream().map(SqlText::literal).collect(joining(", ", "[", "]"));
  }

  static String cast(String value, FieldType type) {
    return "CAST(" + value + " AS " + type(type) + ")";
  }

  /** Gives the nested fields of a value the names that they have in another type of its shape. */
  static String renameFields(String value, FieldType from, FieldType to) {
    if (Types.same(from, to)) {
      return value;
    }
    return switch (Kind.of(to)) {
      case ARRAY ->
          "list_transform(%s, lambda item: %s)"
              .formatted(value, renameFields("item", Types.element(from), Types.element(to)));
      case MAP ->
          "map_from_entries(list_transform(map_entries(%s), lambda item: (%s, %s)))"
              .formatted(
                  value,
                  renameFields("item.key", Types.mapKey(from), Types.mapKey(to)),
                  renameFields("item.value", Types.mapValue(from), Types.mapValue(to)));
      default -> renameStruct(value, Types.fields(from), Types.fields(to));
    };
  }

  private static String renameStruct(String value, Schema from, Schema to) {
    List<String> fields = new ArrayList<>();
    for (int i = 0; i < to.getFieldCount(); i++) {
      String field = "struct_extract(%s, %s)".formatted(value, literal(from.nameOf(i)));
      fields.add(
          literal(to.nameOf(i))
              + ": "
              + renameFields(field, from.getField(i).getType(), to.getField(i).getType()));
    }
    return "CASE WHEN %s IS NOT NULL THEN {%s} END".formatted(value, String.join(", ", fields));
  }

  private static String type(FieldType type) {
    return switch (Kind.of(type)) {
      case TIMESTAMP -> "TIMESTAMPTZ";
      case LOCAL_TIMESTAMP -> "TIMESTAMP";
      case ARRAY -> type(Types.element(type)) + "[]";
      case MAP -> "MAP(" + type(Types.mapKey(type)) + ", " + type(Types.mapValue(type)) + ")";
      case STRUCT ->
          Types.fields(type).getFields().stream()
              .map(field -> name(field.getName()) + " " + type(field.getType()))
              .collect(joining(", ", "STRUCT(", ")"));
      case BOOLEAN, BYTE, SHORT, INT, LONG, FLOAT, DOUBLE, DECIMAL, STRING, BINARY, DATE ->
          Types.describe(type);
    };
  }
}
