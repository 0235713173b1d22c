package dev.millrace.pipelines.internal.condition;

import dev.millrace.pipelines.internal.condition.Term.SqlType;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Types;
import dev.millrace.transforms.internal.value.ValueOrder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The functions that a condition may call. Each depends on its arguments alone. */
record Functions(Casts casts) {
  private static final String NAMES =
      "abs, ceil, coalesce, contains, day, endswith, floor, length, lower, month, nullif, round, "
          + "size, startswith, substring, trim, upper, year";

  Term call(String name, List<Term> arguments) {
    Call call = new Call(name, arguments);
    return switch (name) {
      case "lower" -> text(call.only(), SqlType.TEXT, text -> text.toLowerCase(Locale.ROOT));
      case "upper" -> text(call.only(), SqlType.TEXT, text -> text.toUpperCase(Locale.ROOT));
      case "trim" -> text(call.only(), SqlType.TEXT, String::strip);
      case "length", "char_length" ->
          text(call.only(), SqlType.NUMBER, text -> BigDecimal.valueOf(text.codePoints().count()));
      case "contains" -> texts(call, String::contains);
      case "startswith" -> texts(call, String::startsWith);
      case "endswith" -> texts(call, String::endsWith);
      case "substring", "substr" -> substring(call.between(2, 3));
      case "abs" -> number(call.only(), BigDecimal::abs);
      case "floor" -> number(call.only(), number -> number.setScale(0, RoundingMode.FLOOR));
      case "ceil", "ceiling" ->
          number(call.only(), number -> number.setScale(0, RoundingMode.CEILING));
      case "round" -> round(call.between(1, 2));
      case "year" -> date(call.only(), date -> BigDecimal.valueOf(date.getYear()));
      case "month" -> date(call.only(), date -> BigDecimal.valueOf(date.getMonthValue()));
      case "day" -> date(call.only(), date -> BigDecimal.valueOf(date.getDayOfMonth()));
      case "size", "cardinality" -> call.only().map(Object.class, SqlType.NUMBER, Functions::size);
      case "coalesce", "ifnull", "nvl" -> coalesce(casts.alike(call.between(1, Integer.MAX_VALUE)));
      case "nullif" -> nullIf(casts.alike(call.between(2, 2)));
      default ->
          throw new UsageException("There is no function %s (known: %s).".formatted(name, NAMES));
    };
  }

  private Term text(Term argument, SqlType result, Term.Unary<String> function) {
    return casts.to(SqlType.TEXT, argument).map(String.class, result, function);
  }

  private Term texts(Call call, Term.Binary<String> test) {
    List<Term> both = call.between(2, 2);
    return casts
        .to(SqlType.TEXT, both.get(0))
        .combine(casts.to(SqlType.TEXT, both.get(1)), String.class, SqlType.BOOLEAN, test);
  }

  private Term number(Term argument, Term.Unary<BigDecimal> function) {
    return casts.to(SqlType.NUMBER, argument).map(BigDecimal.class, SqlType.NUMBER, function);
  }

  private Term date(Term argument, Term.Unary<LocalDate> function) {
    return casts.to(SqlType.DATE, argument).map(LocalDate.class, SqlType.NUMBER, function);
  }

  private Term round(List<Term> arguments) {
    return casts
        .to(SqlType.NUMBER, arguments.get(0))
        .combine(
            numberAt(arguments, 1, 0),
            BigDecimal.class,
            SqlType.NUMBER,
            (number, digits) ->
                Math.abs(digits.doubleValue()) > Types.MAX_PRECISION
                    ? null
                    : number.setScale(digits.intValue(), RoundingMode.HALF_UP));
  }

  /** Positions count from 1, or from the end if negative. */
  private Term substring(List<Term> arguments) {
    Term text = casts.to(SqlType.TEXT, arguments.get(0));
    Term position = numberAt(arguments, 1, 1);
    Term length = numberAt(arguments, 2, Integer.MAX_VALUE);
    return new Term(
        SqlType.TEXT,
        row -> {
          if (!(text.of(row) instanceof String whole
              && position.of(row) instanceof BigDecimal from
              && length.of(row) instanceof BigDecimal count)) {
            return null;
          }
          int[] points = whole.codePoints().toArray();
          long start = from.signum() < 0 ? points.length + from.longValue() : from.longValue() - 1;
          int first = (int) Math.min(points.length, Math.max(0, start));
          return new String(
              points, first, (int) Math.max(0, Math.min(count.longValue(), points.length - first)));
        });
  }

  private Term numberAt(List<Term> arguments, int index, int otherwise) {
    return index < arguments.size()
        ? casts.to(SqlType.NUMBER, arguments.get(index))
        : Term.constant(SqlType.NUMBER, BigDecimal.valueOf(otherwise));
  }

  private static @Nullable BigDecimal size(Object value) {
    if (value instanceof Map<?, ?> map) {
      return BigDecimal.valueOf(map.size());
    }
    return value instanceof Collection<?> items ? BigDecimal.valueOf(items.size()) : null;
  }

  private static Term coalesce(List<Term> terms) {
    return new Term(
        terms.get(0).type(),
        row -> {
          Object value = null;
          for (int i = 0; i < terms.size() && value == null; i++) {
            value = terms.get(i).of(row);
          }
          return value;
        });
  }

  private static Term nullIf(List<Term> both) {
    return new Term(
        both.get(0).type(),
        row -> {
          Object value = both.get(0).of(row);
          return ValueOrder.equal(value, both.get(1).of(row)) ? null : value;
        });
  }

  private record Call(String name, List<Term> arguments) {
    Term only() {
      return between(1, 1).get(0);
    }

    List<Term> between(int least, int most) {
      if (arguments.size() < least || arguments.size() > most) {
        throw new UsageException(
            "The function %s cannot take %d arguments.".formatted(name, arguments.size()));
      }
      return arguments;
    }
  }
}
