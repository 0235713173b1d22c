package dev.millrace.cli.internal.report;

import dev.millrace.cli.internal.console.Text;
import java.util.ArrayList;
import java.util.List;

/** The shares of a whole, drawn around a circle. */
record Ring(String total, List<Share> shares) {
  /**
   * @param start and length are in per cent of the circle
   * @param colour a place in the style sheet's palette
   */
  record Share(
      String label, String value, String percent, double start, double length, int colour) {}

  static Ring of(List<Chart.Amount> counts) {
    long total = counts.stream().mapToLong(count -> (long) count.amount()).sum();
    List<Share> shares = new ArrayList<>();
    double before = 0;
    for (Chart.Amount count : counts) {
      shares.add(
          new Share(
              count.label(),
              count.value(),
              Text.percent((long) count.amount(), total),
              Chart.percent(before, (double) total),
              Chart.percent(count.amount(), (double) total),
              shares.size()));
      before += count.amount();
    }
    return new Ring(Chart.brief(total), shares);
  }
}
