package dev.millrace.cli.internal.report;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.cli.internal.console.Text;
import dev.millrace.cli.internal.status.Status;
import dev.millrace.cli.internal.status.StatusText;
import dev.millrace.pipelines.internal.PipelineDefinition;
import dev.millrace.pipelines.internal.Pipelines;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The part of the report about one job.
 *
 * @param tone the class that colours its state
 */
record PipelineCard(
    String name,
    String anchor,
    String summary,
    String state,
    String tone,
    String delivered,
    TableGraph graph,
    Chart expectations,
    Chart reasons,
    List<RunLine> runs,
    List<TargetLine> targets) {

  /** A run, without its message. */
  record RunLine(String began, String status, String tone, String rows, String took) {}

  /** A served table, with the kind of its target but no address. */
  record TargetLine(String system, String table, String lag) {}

  static PipelineCard of(Status.PipelineState job, Status status, @Nullable Chart expectations) {
    String name = job.name();
    Optional<PipelineDefinition> pipeline = Pipelines.named(firstWord(name));
    boolean alerted = status.alerts().stream().anyMatch(alert -> alert.pipeline().equals(name));
    Instant delivered = job.deliveredAt();
    return new PipelineCard(
        name,
        anchorOf(name),
        pipeline.map(PipelineDefinition::summary).orElse(""),
        alerted ? "Alert" : job.running() ? "Running" : "Healthy",
        alerted ? "bad" : "good",
        delivered == null ? "No new rows yet" : "Last new rows " + Text.time(delivered),
        TableGraph.of(
            status.tables().stream().filter(table -> name.equals(table.pipeline())).toList(),
            pipeline.map(PipelineDefinition::derivations).orElse(Map.of())),
        requireNonNullElse(
            expectations, Chart.of("Expectations", "None checked", "rates", List.of())),
        QualityCharts.reasons(status, name),
        status.runs().stream()
            .filter(run -> run.pipeline().equals(name))
            .map(PipelineCard::line)
            .toList(),
        status.targets().stream()
            .filter(lag -> lag.pipeline().equals(name))
            .map(lag -> new TargetLine(firstWord(lag.target()), lag.table(), StatusText.lag(lag)))
            .toList());
  }

  static String anchorOf(String job) {
    return job.replace(" --table=", ".");
  }

  boolean hasRuns() {
    return !runs.isEmpty();
  }

  boolean hasTargets() {
    return !targets.isEmpty();
  }

  private static RunLine line(Status.Run run) {
    boolean fine = List.of("succeeded", "nothing_new").contains(run.status());
    return new RunLine(
        Text.time(run.startTime()).replace(" UTC", ""),
        run.status().replace('_', ' '),
        fine ? run.status() : "failed",
        Text.number(run.rows()),
        run.took());
  }

  private static String firstWord(String text) {
    return text.split(" ", 2)[0];
  }
}
