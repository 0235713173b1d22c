package dev.millrace.cli.internal.report;

import dev.millrace.cli.internal.console.Text;
import dev.millrace.cli.internal.status.LogQueries;
import dev.millrace.pipelines.internal.lake.LogTables;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A lane for each job, over the whole of {@code processing_log}, in a fixed number of columns. */
record Timeline(String from, String to, String step, List<Lane> lanes) {
  private static final int COLUMNS = 60;
  private static final double LEAST_HEIGHT = 16;

  /**
   * @param summary says in words what the columns show
   */
  record Lane(String name, String summary, List<Column> columns) {
    String anchor() {
      return PipelineCard.anchorOf(name);
    }
  }

  /** The batches that ended in one step of time. The height is in per cent. */
  record Column(int x, double height, String tone, String title) {
    double y() {
      return Chart.percent(100 - height, 100);
    }
  }

  private record Span(long first, long last) {}

  private record Cell(String job, int column, long rows, long batches, long failures) {}

  /** Empty if no run is logged. */
  static Optional<Timeline> of(LogQueries logs) throws IOException {
    List<Span> spans =
        logs.select(
            LogTables.PROCESSING_LOG,
            "SELECT epoch_ms(min(start_time)), epoch_ms(max(end_time))"
                + " FROM logged HAVING count(*) > 0",
            row -> new Span(row.getLong(1), row.getLong(2)));
    if (spans.isEmpty()) {
      return Optional.empty();
    }
    Span span = spans.get(0);
    long step = (span.last - span.first) / COLUMNS + 1;
    Map<String, List<Cell>> cells = new LinkedHashMap<>();
    for (Cell cell : cells(logs, span, step)) {
      cells.computeIfAbsent(cell.job, job -> new ArrayList<>()).add(cell);
    }
    List<Lane> lanes = new ArrayList<>();
    cells.forEach((job, own) -> lanes.add(lane(job, own, span, step)));
    return Optional.of(
        new Timeline(
            time(span.first), time(span.last), Text.length(Duration.ofMillis(step)), lanes));
  }

  private static List<Cell> cells(LogQueries logs, Span span, long step) throws IOException {
    // A row that logs a stream's failure begins with the stream, so a row counts where it ends.
    return logs.select(
        LogTables.PROCESSING_LOG,
        """
        SELECT job, (epoch_ms(end_time) - %s) // %s AS step,
          sum(processed_records), %s, %s
        FROM logged WHERE step BETWEEN 0 AND %s GROUP BY ALL ORDER BY 1, 2"""
            .formatted(span.first, step, LogQueries.BATCHES, LogQueries.FAILURES, COLUMNS - 1),
        row ->
            new Cell(
                row.getString(1), row.getInt(2), row.getLong(3), row.getLong(4), row.getLong(5)));
  }

  private static Lane lane(String job, List<Cell> cells, Span span, long step) {
    long most = Math.max(1, cells.stream().mapToLong(Cell::rows).max().orElse(0));
    List<Column> columns = new ArrayList<>();
    for (Cell cell : cells) {
      boolean failed = cell.failures > 0;
      String title = time(span.first + cell.column * step) + ": " + tell(cell.rows, cell.failures);
      columns.add(
          new Column(
              cell.column,
              failed
                  ? 100
                  : Math.max(LEAST_HEIGHT, Chart.percent((double) cell.rows, (double) most)),
              failed ? "failed" : cell.batches > 0 ? "succeeded" : "nothing_new",
              title));
    }
    long rows = cells.stream().mapToLong(Cell::rows).sum();
    return new Lane(job, tell(rows, cells.stream().mapToLong(Cell::failures).sum()), columns);
  }

  private static String tell(long rows, long failures) {
    return Text.count(rows, "row") + (failures == 0 ? "" : ", " + Text.count(failures, "failure"));
  }

  private static String time(long millis) {
    return Text.time(Instant.ofEpochMilli(millis));
  }
}
