package dev.millrace.pipelines.internal.condition;

import dev.millrace.io.internal.coerce.Coercer;
import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.pipelines.internal.condition.Term.Type;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.values.Row;
import org.jspecify.annotations.Nullable;

/**
 * Gives terms the type that an operator needs. CSV columns are text, so text becomes any type as
 * input does, and is null where it does not fit.
 */
record Casts(ZoneId zone) implements Serializable {
  /** Reads a column, or a field of a struct. */
  Term field(Term.Value struct, int position, FieldType type) {
    Term raw =
        new Term(
            Type.of(type), row -> struct.of(row) instanceof Row at ? at.getValue(position) : null);
    if (Kind.of(type) == Kind.LOCAL_TIMESTAMP) {
      return raw.map(LocalDateTime.class, Type.TIMESTAMP, time -> time.atZone(zone).toInstant());
    }
    return raw.type() == Type.NUMBER ? raw.map(Number.class, Type.NUMBER, Casts::decimal) : raw;
  }

  Term to(Type type, Term term) {
    if (term.type() == type || term.type() == Type.NULL) {
      return new Term(type, term.value());
    }
    if (type == Type.TEXT && term.type() != Type.NESTED) {
      return term.map(
          Object.class,
          type,
          value -> value instanceof BigDecimal number ? number.toPlainString() : value.toString());
    }
    if (term.type() == Type.TEXT && type != Type.NESTED) {
      return term.map(String.class, type, new FromText(type, zone));
    }
    if (term.type() == Type.DATE && type == Type.TIMESTAMP) {
      return term.map(LocalDate.class, type, date -> date.atStartOfDay(zone).toInstant());
    }
    if (term.type() == Type.TIMESTAMP && type == Type.DATE) {
      return term.map(Instant.class, type, instant -> LocalDate.ofInstant(instant, zone));
    }
    throw new UsageException("A %s cannot be used as a %s.".formatted(term.type(), type));
  }

  /** Brings terms to one type: text gives way to any other, and a date to a timestamp. */
  List<Term> alike(List<Term> terms) {
    Type common = Type.NULL;
    for (Term term : terms) {
      if (term.type() == Type.NESTED) {
        throw new UsageException("A nested or binary value cannot be compared.");
      }
      if (common == Type.NULL
          || (common == Type.TEXT && term.type() != Type.NULL)
          || (common == Type.DATE && term.type() == Type.TIMESTAMP)) {
        common = term.type();
      }
    }
    Type type = common;
    return terms.stream().map(term -> to(type, term)).toList();
  }

  private static @Nullable BigDecimal decimal(Number number) {
    if (number instanceof Double || number instanceof Float) {
      return Double.isFinite(number.doubleValue()) ? new BigDecimal(number.toString()) : null;
    }
    return number instanceof BigDecimal exact ? exact : BigDecimal.valueOf(number.longValue());
  }

  private static final class FromText implements Term.Unary<String> {
    private static final long serialVersionUID = 1L;

    private final Type type;
    private final ZoneId zone;
    private transient @Nullable Coercer coercer;

    FromText(Type type, ZoneId zone) {
      this.type = type;
      this.zone = zone;
    }

    @Override
    public @Nullable Object apply(String text) {
      if (coercer == null) {
        FieldType target =
            switch (type) {
              case NUMBER -> Types.decimal(Types.MAX_PRECISION, 12);
              case DATE -> Types.DATE;
              case TIMESTAMP -> Types.TIMESTAMP;
              default -> FieldType.BOOLEAN;
            };
        coercer = new Coercer(target, zone, DecimalMark.POINT);
      }
      Object value = coercer.convert(text);
      return value instanceof BigDecimal number ? number.stripTrailingZeros() : value;
    }
  }
}
