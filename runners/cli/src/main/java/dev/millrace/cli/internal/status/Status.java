package dev.millrace.cli.internal.status;

import dev.millrace.cli.internal.console.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A lake as {@code status} and {@code report} show it. Its components are the JSON's fields. */
public record Status(
    String lake,
    Instant checkedAt,
    List<ActiveAlert> alerts,
    List<PipelineState> pipelines,
    List<TableState> tables,
    List<Run> runs,
    List<Reason> quarantine,
    List<Lag> targets) {

  /** An alert, with the job that it is about. */
  public record ActiveAlert(String pipeline, String kind, String message) {}

  /**
   * A job.
   *
   * @param deliveredAt when it last accepted new rows
   */
  public record PipelineState(String name, boolean running, @Nullable Instant deliveredAt) {}

  /**
   * A table that users can query.
   *
   * @param pipeline null for those that all pipelines share
   * @param role bronze, result or log
   * @param rows null if the table is gone
   * @param changedAt when its rows last changed, if its log still tells
   */
  public record TableState(
      String name,
      @Nullable String pipeline,
      String role,
      @Nullable Long rows,
      long bytes,
      @Nullable Instant changedAt) {}

  /** The rows of {@code processing_log} with one run id. The last gives status and message. */
  public record Run(
      String runId,
      String pipeline,
      String runner,
      String status,
      Instant startTime,
      Instant endTime,
      long batches,
      long rows,
      long errors,
      @Nullable String message) {
    /** The end of an interrupted run is only when it was noticed. */
    public String took() {
      return status.equals("interrupted") ? "-" : Text.length(Duration.between(startTime, endTime));
    }
  }

  /** How many quarantined rows have a reason code. A row can have several. */
  public record Reason(String pipeline, String reason, long rows) {}

  /**
   * How far a target's copy of a table is behind the lake.
   *
   * @param state level, behind, or failing if the last try to serve it failed
   * @param servedVersion null if it has never had this table
   * @param lagSeconds the age of the oldest change that it lacks
   */
  public record Lag(
      String pipeline,
      String target,
      String table,
      String state,
      @Nullable Long servedVersion,
      long versionsBehind,
      long lagSeconds) {}
}
