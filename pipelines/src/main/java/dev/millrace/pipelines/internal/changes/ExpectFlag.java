package dev.millrace.pipelines.internal.changes;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.pipelines.internal.condition.SqlCondition;
import dev.millrace.transforms.Expectations;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.quality.Check;
import java.time.ZoneId;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/** One of {@code --expect}, {@code --expectOrDrop} and {@code --expectOrFail}. */
record ExpectFlag(String name, Check.Action action, SqlCondition condition) {
  private static final Pattern NAMED =
      Pattern.compile("\\s*([\\p{L}\\p{N}_][\\p{L}\\p{N}_ .-]*):(?!:)(.*\\S.*)", Pattern.DOTALL);

  static List<ExpectFlag> parseAll(ChangeOptions options) {
    return Stream.of(
            parse("expect", options.getExpect(), Check.Action.WARN),
            parse("expectOrDrop", options.getExpectOrDrop(), Check.Action.DROP),
            parse("expectOrFail", options.getExpectOrFail(), Check.Action.FAIL))
        .flatMap(flags -> flags)
        .toList();
  }

  /** Adds this expectation, which the rows that meet an exemption pass. */
  Expectations addTo(
      Expectations checks, Schema schema, ZoneId zone, List<Expectations.Condition> exemptions) {
    Expectations.Condition bound = condition.bind(schema, zone);
    Expectations.Condition test =
        row -> {
          for (Expectations.Condition exemption : exemptions) {
            if (Boolean.TRUE.equals(exemption.test(row))) {
              return true;
            }
          }
          return bound.test(row);
        };
    return switch (action) {
      case WARN -> checks.warn(name, test);
      case DROP -> checks.drop(name, test);
      case FAIL -> checks.fail(name, test);
    };
  }

  private static Stream<ExpectFlag> parse(
      String flag, @Nullable List<String> values, Check.Action action) {
    return requireNonNullElse(values, List.<String>of()).stream()
        .map(
            text -> {
              String where = "--%s=\"%s\"".formatted(flag, text);
              Matcher named = NAMED.matcher(text);
              if (!named.matches()) {
                throw new UsageException(
                    "Cannot use %s: give a name and a condition, such as \"price_ok: price > 0\"."
                        .formatted(where));
              }
              return new ExpectFlag(
                  named.group(1).strip(), action, SqlCondition.parse(where, named.group(2)));
            });
  }
}
