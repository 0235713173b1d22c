package dev.millrace.cli.internal.status;

import static dev.millrace.cli.internal.console.Grid.left;
import static dev.millrace.cli.internal.console.Grid.right;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.millrace.cli.internal.console.Grid;
import dev.millrace.cli.internal.console.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Spells a {@link Status} for people, or for programs. */
public final class StatusText {
  private StatusText() {}

  public static String json(Status status) throws IOException {
    return new ObjectMapper()
        .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .registerModule(new SimpleModule().addSerializer(Instant.class, new ToStringSerializer()))
        .writeValueAsString(status);
  }

  /** The alerts come last, where a terminal leaves them in sight. */
  public static String tables(Status status) throws IOException {
    StringWriter out = new StringWriter();
    Instant now = status.checkedAt();
    out.append(Text.printable(status.lake()) + " at " + Text.time(now) + "\n");
    if (status.pipelines().isEmpty()) {
      out.append("\nNothing has run yet.\n");
    }
    section(
        out,
        status.pipelines(),
        List.of("pipeline", "state", "last delivery"),
        job ->
            List.of(
                left(job.name()),
                left(job.running() ? "running" : "not running"),
                ago(job.deliveredAt(), now)));
    section(
        out,
        status.tables(),
        List.of("table", "pipeline", "rows", "changed"),
        table ->
            List.of(
                left(table.name()),
                left(requireNonNullElse(table.pipeline(), "all")),
                right(table.rows() == null ? "gone" : Text.number(table.rows())),
                ago(table.changedAt(), now)));
    section(
        out,
        status.runs(),
        List.of("run began", "pipeline", "status", "took", "batches", "rows", "errors", "message"),
        StatusText::run);
    section(
        out,
        status.quarantine(),
        List.of("quarantined as", "pipeline", "rows"),
        reason ->
            List.of(
                left(reason.reason()), left(reason.pipeline()), right(Text.number(reason.rows()))));
    section(
        out,
        status.targets(),
        List.of("target", "table", "lag"),
        lag -> List.of(left(lag.target()), left(lag.table()), left(lag(lag))));
    out.append(status.alerts().isEmpty() ? "\nNo alert is active." : "");
    for (Status.ActiveAlert alert : status.alerts()) {
      out.append("\nALERT %s in %s. %s".formatted(alert.kind(), alert.pipeline(), alert.message()));
    }
    return out.toString();
  }

  /** Such as "2 versions and 5 min behind". */
  public static String lag(Status.Lag lag) {
    String behind =
        lag.versionsBehind() == 0
            ? "level"
            : "%s and %s behind"
                .formatted(
                    Text.count(lag.versionsBehind(), "version"),
                    Text.length(Duration.ofSeconds(lag.lagSeconds())));
    return (lag.servedVersion() == null ? "never served" : behind)
        + (lag.state().equals("failing") ? "; the last try failed" : "");
  }

  private static List<Grid.Cell> run(Status.Run run) {
    return List.of(
        left(Text.time(run.startTime())),
        left(run.pipeline()),
        left(run.status()),
        right(run.took()),
        right(Text.number(run.batches())),
        right(Text.number(run.rows())),
        right(Text.number(run.errors())),
        left(requireNonNullElse(run.message(), "")));
  }

  private static Grid.Cell ago(@Nullable Instant then, Instant now) {
    return left(then == null ? "-" : Text.length(Duration.between(then, now)) + " ago");
  }

  private static <T> void section(
      Writer out, List<T> items, List<String> headings, Function<T, List<Grid.Cell>> cells)
      throws IOException {
    if (items.isEmpty()) {
      return;
    }
    Grid grid = new Grid(out.append('\n'), headings);
    for (T item : items) {
      grid.add(cells.apply(item));
    }
    grid.flush();
  }
}
