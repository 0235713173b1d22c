package dev.millrace.io.internal.coerce;

import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.transforms.internal.value.Kind;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** Watches the values of one column of an input, to find its type and any ambiguity. */
public final class ColumnSurvey {
  private static final Set<String> PLACEHOLDERS =
      Set.of("", "-", "na", "n/a", "#n/a", "nan", "null", "none", "\\n");
  private static final Pattern YEAR_LAST_DATE =
      Pattern.compile("\\d\\d?([-/])\\d\\d?\\1\\d{4}\\b.*");

  private final String name;
  private final @Nullable Field fixed;
  private final boolean inferred;
  private final List<DateOrder> dateOrders;
  private final DecimalMark mark;
  private final TypeSurvey types;
  private long typed;
  private long untyped;
  private String untypedExample = "";

  ColumnSurvey(String name, Contract contract, DecimalMark mark, TypeSurvey types) {
    this.name = name;
    this.mark = mark;
    this.types = types;
    fixed = fixedField(contract, name);
    inferred = fixed == null && isInferred(contract, name);
    dateOrders = DateOrder.of(contract.dateFormats().getOrDefault(name, List.of()));
  }

  /** Watches a text column apart from any file. */
  public static ColumnSurvey ofText(String name, Contract contract) {
    return new ColumnSurvey(name, contract, DecimalMark.UNKNOWN, new TypeSurvey(0, () -> {}));
  }

  /** Whether text in this column may be read as a number. */
  public static boolean takesNumbers(Contract contract, String name) {
    Field fixed = fixedField(contract, name);
    return fixed == null ? isInferred(contract, name) : Widening.isNumber(Kind.of(fixed.getType()));
  }

  /** Returns the column as the contract or a change feed fixes it; null if values decide. */
  static @Nullable Field fixedField(Contract contract, String name) {
    return Stream.of(contract.declared(), SourceColumns.DELTA_FEED, SourceColumns.DEBEZIUM_FEED)
        .filter(schema -> schema.hasField(name))
        .map(schema -> schema.getField(name).withNullable(true))
        .findFirst()
        .orElse(null);
  }

  private static boolean isInferred(Contract contract, String name) {
    return contract.inferred().stream().anyMatch(other -> ColumnNames.same(other, name));
  }

  /** Whether to show it every cell of a text file; if not, the first that has a value will do. */
  public boolean needsEveryCell() {
    return inferred || !dateOrders.isEmpty();
  }

  /** Takes one of {@link LooseValues}. */
  public void add(@Nullable Object value) {
    if (value instanceof String text) {
      for (DateOrder order : dateOrders) {
        order.add(text);
      }
      if (inferred) {
        infer(text);
        return;
      }
    }
    if (fixed == null && value != null) {
      typed++;
      types.add(value);
    }
  }

  void checkDates() {
    dateOrders.forEach(order -> order.check(name));
  }

  /** A few bad values must not turn a sequence into text, in which 10 comes before 9. */
  public Field field() {
    if (fixed != null) {
      return fixed;
    }
    if (untyped <= typed) {
      return types.field(name);
    }
    if (YEAR_LAST_DATE.matcher(untypedExample).matches()) {
      throw new Refusal(
          "its dates in \"%s\" (such as %s) could be day-first or month-first"
              .formatted(name, untypedExample),
          "Write them as yyyy-MM-dd.");
    }
    return Field.nullable(name, FieldType.STRING);
  }

  private void infer(String text) {
    Object value = text.length() > 4 && text.charAt(4) == '-' ? null : NumberText.parse(text, mark);
    if (value == null) {
      value = TimeText.parse(text);
    } else if (text.length() > 1 && text.charAt(0) == '0' && Character.isDigit(text.charAt(1))) {
      value = text;
    }
    if (value != null) {
      typed++;
      types.add(value);
    } else if (!PLACEHOLDERS.contains(text.strip().toLowerCase(Locale.ROOT)) && untyped++ == 0) {
      untypedExample = text;
    }
  }
}
