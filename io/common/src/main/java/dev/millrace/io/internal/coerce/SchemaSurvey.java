package dev.millrace.io.internal.coerce;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.io.internal.source.Contract;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/** Gathers the columns of one piece of input, and holds them against a {@link Contract}. */
public final class SchemaSurvey {
  /** What the refusal of an input that lacks a required column says. */
  public static final String NO_COLUMN = "it has no column";

  public static final int MAX_COLUMNS = 5000;

  private static final int MAX_NESTED_FIELDS = 100_000;
  private static final int MAX_NAMES_SHOWN = 30;

  private final Contract contract;
  private final DecimalMark mark;
  private final Map<String, ColumnSurvey> byName = new HashMap<>();
  private final Map<String, ColumnSurvey> byKey = new LinkedHashMap<>();
  private int nestedFields;

  public SchemaSurvey(Contract contract, DecimalMark mark) {
    this.contract = contract;
    this.mark = mark;
  }

  /** Notes that the input has a column, named as {@link InputNames} does. */
  public ColumnSurvey column(String name) {
    ColumnSurvey column = byName.get(name);
    if (column == null) {
      column =
          byKey.computeIfAbsent(
              ColumnNames.key(name),
              key -> new ColumnSurvey(name, contract, mark, new TypeSurvey(0, this::countNested)));
      byName.put(name, column);
      checkWidth(byName.size());
    }
    return column;
  }

  /** Returns the columns, or throws a {@link Refusal} if their values are ambiguous. */
  public Schema columns() {
    checkDates();
    return Columns.of(byKey.values().stream().map(ColumnSurvey::field).toList());
  }

  /** Throws a {@link Refusal} if a column's dates contradict the contract's patterns. */
  public void checkDates() {
    byKey.values().forEach(ColumnSurvey::checkDates);
  }

  /** The columns of an input that has its own types, but for those that the contract fixes. */
  public static Schema ofTyped(Contract contract, Schema named) {
    checkWidth(named.getFieldCount());
    return named.getFields().stream()
        .map(
            field ->
                requireNonNullElse(
                    ColumnSurvey.fixedField(contract, field.getName()),
                    Field.nullable(field.getName(), respelled(field.getType()))))
        .collect(Schema.toSchema());
  }

  public static void checkWidth(int columns) {
    if (columns > MAX_COLUMNS) {
      throw new Refusal("it has more than 5,000 columns", "Leave out those that are not needed.");
    }
  }

  /** Throws a {@link Refusal} if a required column is not among those found. */
  public static void checkRequired(Contract contract, List<String> found) {
    List<String> missing =
        contract.required().stream()
            .filter(name -> ColumnNames.find(found, name) < 0)
            .sorted()
            .toList();
    if (missing.isEmpty()) {
      return;
    }
    InputNames names = new InputNames(contract);
    List<String> unknown = found.stream().filter(name -> !names.isKnown(name)).toList();
    String shown = String.join(", ", found.subList(0, Math.min(found.size(), MAX_NAMES_SHOWN)));
    throw new Refusal(
        "%s \"%s\" (found: %s%s)"
            .formatted(
                NO_COLUMN,
                String.join("\" or \"", missing),
                shown,
                found.size() > MAX_NAMES_SHOWN ? ", …" : ""),
        unknown.isEmpty()
            ? "Add the column."
            : "Rename the column, or pass --renameColumns=%s=%s."
                .formatted(unknown.size() == 1 ? unknown.get(0) : "COLUMN", missing.get(0)));
  }

  /** Gives a struct's fields names that Delta takes. */
  private static FieldType respelled(FieldType type) {
    return switch (Kind.of(type)) {
      case ARRAY -> FieldType.array(respelled(Types.element(type)).withNullable(true));
      case MAP ->
          FieldType.map(
              respelled(Types.mapKey(type)), respelled(Types.mapValue(type)).withNullable(true));
      case STRUCT -> {
        List<Field> fields =
            Types.fields(type).getFields().stream()
                .map(
                    field ->
                        Field.nullable(
                            ColumnNames.spell(field.getName()), respelled(field.getType())))
                .toList();
        boolean distinct =
            fields.stream().map(field -> ColumnNames.key(field.getName())).distinct().count()
                == fields.size();
        yield distinct ? FieldType.row(Columns.of(fields)) : FieldType.STRING;
      }
      default -> type;
    };
  }

  private void countNested() {
    if (++nestedFields > MAX_NESTED_FIELDS) {
      throw new Refusal(
          "its nested values have more than 100,000 different fields",
          "Declare their column as STRING or MAP in --schema.");
    }
  }
}
