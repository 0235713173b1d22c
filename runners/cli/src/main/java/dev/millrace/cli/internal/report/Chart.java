package dev.millrace.cli.internal.report;

import dev.millrace.cli.internal.console.Text;
import java.util.List;
import java.util.Locale;

/**
 * Labelled bars.
 *
 * @param tone the class that colours them
 * @param rest the bars that are folded away
 */
record Chart(String title, String note, String tone, List<Bar> bars, List<Bar> rest) {
  private static final int SHOWN = 8;

  /** Enough for a bar that is not empty to be seen, in per cent. */
  private static final double LEAST_LENGTH = 1;

  /**
   * @param detail stands beside the label, in smaller type
   * @param length in per cent
   */
  record Bar(String label, String detail, String value, double length) {}

  /** A bar before it is scaled. */
  record Amount(String label, String detail, String value, double amount) {}

  static Chart of(String title, String note, String tone, List<Bar> all) {
    int shown = Math.min(SHOWN, all.size());
    return new Chart(title, note, tone, all.subList(0, shown), all.subList(shown, all.size()));
  }

  /** The greatest amount fills the width. */
  static Chart scaled(String title, String note, String tone, List<Amount> amounts) {
    double most = amounts.stream().mapToDouble(Amount::amount).max().orElse(0);
    return of(
        title,
        note,
        tone,
        amounts.stream()
            .map(one -> new Bar(one.label, one.detail, one.value, length(one.amount, most)))
            .toList());
  }

  /** A count that fits above a narrow column. */
  static String brief(long count) {
    return count < 1_000_000
        ? Text.number(count)
        : String.format(Locale.ROOT, "%,.1fM", (double) count / 1e6);
  }

  /** A part of a whole in per cent, to two decimals. */
  static double length(double part, double whole) {
    return part <= 0 ? 0 : Math.max(LEAST_LENGTH, percent(part, whole));
  }

  static double percent(double part, double whole) {
    return Math.round(10_000 * part / whole) / 100.0;
  }

  String more() {
    return rest.isEmpty() ? "" : rest.size() + " more";
  }
}
