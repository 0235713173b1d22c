package dev.millrace.transforms.internal.aggregate;

import dev.millrace.transforms.internal.aggregate.Formula.Condition;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * What a measure takes from each row: null if the row does not meet its condition.
 *
 * @param column its position; -1 for the row itself
 * @param presenceOnly whether any value is read as {@code true}, which is all that a count needs
 * @param tested the position of the condition's column; -1 if there is no condition
 */
record Operand(int column, boolean presenceOnly, int tested, List<String> accepted)
    implements Serializable {

  static Operand value(Schema input, String column, @Nullable Condition condition) {
    return of(input, Columns.index(input, column), false, condition);
  }

  static Operand presence(Schema input, Formula count) {
    int column = count.columns().isEmpty() ? -1 : Columns.index(input, count.columns().get(0));
    return of(input, column, true, count.condition());
  }

  private static Operand of(
      Schema input, int column, boolean presenceOnly, @Nullable Condition condition) {
    return condition == null
        ? new Operand(column, presenceOnly, -1, List.of())
        : new Operand(
            column, presenceOnly, Columns.index(input, condition.column()), condition.values());
  }

  FieldType type(Schema input) {
    return presenceOnly ? FieldType.BOOLEAN : input.getField(column).getType();
  }

  @Nullable Object read(Tuple row) {
    Object value = column < 0 ? (Object) true : row.get(column);
    if (value == null || (tested >= 0 && !accepts(row.get(tested)))) {
      return null;
    }
    if (presenceOnly) {
      return true;
    }
    // 0.0 and -0.0 are one value, so which of them is shown must not depend on the order of rows.
    if (value instanceof Double number) {
      return number + 0.0;
    }
    return value instanceof Float number ? Float.valueOf(number + 0.0f) : value;
  }

  private boolean accepts(@Nullable Object value) {
    if (value == null) {
      return false;
    }
    String text = value.toString();
    for (String candidate : accepted) {
      if (candidate.equalsIgnoreCase(text)) {
        return true;
      }
    }
    return false;
  }
}
