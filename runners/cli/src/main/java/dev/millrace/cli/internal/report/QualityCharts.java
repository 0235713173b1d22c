package dev.millrace.cli.internal.report;

import dev.millrace.cli.internal.console.Text;
import dev.millrace.cli.internal.status.LogQueries;
import dev.millrace.cli.internal.status.Status;
import dev.millrace.pipelines.internal.lake.LogTables;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What each job's expectations let through, and why its rows are in quarantine. */
final class QualityCharts {
  private QualityCharts() {}

  /** By job, over all batches, with the lowest pass rate first. */
  static Map<String, Chart> expectations(LogQueries logs) throws IOException {
    Map<String, List<Chart.Bar>> bars = new HashMap<>();
    logs.select(
            LogTables.EXPECTATION_RESULTS,
            """
            SELECT job, name, action, sum(passed_records) AS passed,
              sum(passed_records + failed_records) AS checked
            FROM logged GROUP BY job, dataset, name, action HAVING checked > 0
            ORDER BY passed / checked, name, dataset""",
            row ->
                Map.entry(
                    row.getString(1),
                    new Chart.Bar(
                        row.getString(2),
                        row.getString(3),
                        Text.percent(row.getLong(4), row.getLong(5)),
                        Chart.length(row.getDouble(4), row.getDouble(5)))))
        .forEach(
            bar ->
                bars.computeIfAbsent(bar.getKey(), job -> new ArrayList<>()).add(bar.getValue()));
    Map<String, Chart> charts = new HashMap<>();
    bars.forEach(
        (job, all) -> charts.put(job, Chart.of("Expectations", "Rows that passed", "rates", all)));
    return charts;
  }

  static Chart reasons(Status status, String job) {
    List<Chart.Amount> amounts =
        status.quarantine().stream()
            .filter(reason -> reason.pipeline().equals(job))
            .map(
                reason ->
                    new Chart.Amount(
                        reason.reason(), "", Text.number(reason.rows()), (double) reason.rows()))
            .toList();
    return Chart.scaled(
        "Quarantine", amounts.isEmpty() ? "No rows" : "Rows by reason", "held", amounts);
  }
}
