package dev.millrace.cli.internal.sql;

import dev.millrace.cli.internal.flags.Nearest;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** How the rows of a query are printed. */
public enum Format {
  TABLE,
  CSV,
  JSONL;

  public static Format named(String name) {
    List<String> names =
        Arrays.stream(values()).map(format -> format.name().toLowerCase(Locale.ROOT)).toList();
    int index = names.indexOf(name.toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw Nearest.unknown("format", name, names);
    }
    return values()[index];
  }
}
