package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.ColumnSurvey;
import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.InputNames;
import dev.millrace.io.internal.coerce.NumberText;
import dev.millrace.io.internal.coerce.Refusal;
import dev.millrace.io.internal.coerce.Widening;
import dev.millrace.io.internal.json.Decoded;
import dev.millrace.io.internal.source.Contract;
import dev.millrace.transforms.internal.value.Kind;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Watches Debezium events that have no schema for decimals, which come as Base64 of the unscaled
 * value. They are not decoded: the source's scale is unknown, and a wrong one moves the point.
 */
final class Base64Decimals {
  /** Up to 18 bytes, which hold any DECIMAL. */
  private static final Pattern BASE64 =
      Pattern.compile(
          "(?:[A-Za-z0-9+/]{4}){0,5}[A-Za-z0-9+/]{2}(?:[A-Za-z0-9+/]{2}|[A-Za-z0-9+/]=|==)");

  private static final String REMEDY =
      "Set the connector's decimal.handling.mode=string, or its converter's schemas.enable=true.";

  private final Contract contract;
  private final InputNames names;
  private final Map<String, String> examples = new TreeMap<>();
  private final Set<Object> cleared = new HashSet<>();

  Base64Decimals(Contract contract) {
    this.contract = contract;
    names = new InputNames(contract);
  }

  void add(Decoded.Values row) {
    for (Map.Entry<?, ?> entry : row.values().entrySet()) {
      if (entry.getValue() != null && !cleared.contains(entry.getKey())) {
        add((String) entry.getKey(), entry.getValue());
      }
    }
  }

  /** Refuses the file if such a column has to be a number, and else warns that it stays text. */
  void check(Consumer<String> warn) {
    examples.forEach(
        (name, example) -> {
          String column = names.column(name);
          String cause =
              "\"%s\" holds Base64 (such as %s), as Debezium writes decimals, but no schema gives the scale"
                  .formatted(column, example);
          if (ColumnSurvey.takesNumbers(contract, column)) {
            throw new Refusal("its column " + cause, REMEDY);
          }
          if (example.endsWith("=") && !contract.declared().hasField(column)) {
            warn.accept("%s, so it stays text. %s".formatted(cause, REMEDY));
          }
        });
  }

  /** Words and numbers can be Base64 by chance, so a padded value is the best example. */
  private void add(String name, Object value) {
    if (!(value instanceof String text && BASE64.matcher(text).matches())) {
      cleared.add(name);
      examples.remove(name);
    } else if (text.endsWith("=")) {
      examples.put(name, text);
    } else if (isDeclaredNumber(name) && NumberText.parse(text, DecimalMark.UNKNOWN) == null) {
      examples.putIfAbsent(name, text);
    }
  }

  private boolean isDeclaredNumber(String name) {
    String column = names.column(name);
    return contract.declared().hasField(column)
        && Widening.isNumber(Kind.of(contract.declared().getField(column).getType()));
  }
}
