package dev.millrace.io.internal.coerce;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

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
  private static final int LONGEST_NAME_SHOWN = 100;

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
                    Field.nullable(field.getName(), respelled(field.getType(), 0))))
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
    String shown =
        found.stream().limit(MAX_NAMES_SHOWN).map(SchemaSurvey::brief).collect(joining(", "));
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
                .formatted(unknown.size() == 1 ? brief(unknown.get(0)) : "COLUMN", missing.get(0)));
  }

  public static Refusal tooDeep() {
    return new Refusal("its values are nested more than 200 deep", "Flatten the record.");
  }

  /** Gives a struct's fields names that Delta takes, and makes text of what no table can hold. */
  private static FieldType respelled(FieldType type, int depth) {
    if (depth >= JsonValues.MAX_NESTING) {
      throw tooDeep();
    }
    FieldType respelled = withRespelledParts(type, depth + 1);
    return depth == TypeSurvey.MAX_DEPTH ? FieldType.STRING : respelled;
  }

  private static FieldType withRespelledParts(FieldType type, int depth) {
    return switch (Kind.of(type)) {
      case DECIMAL -> Types.precision(type) > Types.MAX_PRECISION ? FieldType.STRING : type;
      case ARRAY -> FieldType.array(respelled(Types.element(type), depth).withNullable(true));
      case MAP ->
          FieldType.map(
              respelled(Types.mapKey(type), depth),
              respelled(Types.mapValue(type), depth).withNullable(true));
      case STRUCT -> {
        List<Field> fields =
            Types.fields(type).getFields().stream()
                .map(
                    field ->
                        Field.nullable(
                            ColumnNames.spell(field.getName()), respelled(field.getType(), depth)))
                .toList();
        boolean distinct =
            fields.stream().map(field -> ColumnNames.key(field.getName())).distinct().count()
                == fields.size();
        yield distinct && !fields.isEmpty() ? FieldType.row(Columns.of(fields)) : FieldType.STRING;
      }
      default -> type;
    };
  }

  /** A file without a header can have megabytes where a name should be. */
  private static String brief(String name) {
    return name.length() > LONGEST_NAME_SHOWN ? name.substring(0, LONGEST_NAME_SHOWN) + "…" : name;
  }

  private void countNested() {
    if (++nestedFields > MAX_NESTED_FIELDS) {
      throw new Refusal(
          "its nested values have more than 100,000 different fields",
          "Declare their column as STRING or MAP in --schema.");
    }
  }
}
