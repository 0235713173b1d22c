package dev.millrace.pipelines.internal.batch;

import dev.millrace.io.delta.internal.Commits;
import dev.millrace.io.delta.internal.StagedCommit;
import dev.millrace.io.delta.internal.Staging;
import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.pipelines.internal.lake.Lake;
import dev.millrace.pipelines.internal.lake.LogTables;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes the row of {@code processing_log} for one try at a batch. */
record RunLog(Lake lake, String runId, String runner, Instant start) implements Serializable {
  /** How the try ended. */
  enum Status {
    SUCCEEDED,
    /** What could be read was committed, but a file was refused. */
    INCOMPLETE,
    NOTHING_NEW,
    FAILED
  }

  /** Stages the row, to be committed with its batch. */
  StagedCommit stage(
      @Nullable Long batch, Status status, long processed, long errors, @Nullable String message)
      throws IOException {
    Instant end = Instant.now().truncatedTo(ChronoUnit.MICROS);
    Tuple row =
        Tuple.of(
            runId,
            lake.job().pipeline(),
            runner,
            batch,
            status.name().toLowerCase(Locale.ROOT),
            start.truncatedTo(ChronoUnit.MICROS),
            end,
            Duration.between(start, end).toMillis() / 1000.0,
            processed,
            errors,
            message,
            lake.job().table());
    return Staging.appendNow(
        lake.spec(LogTables.PROCESSING_LOG), LogTables.PROCESSING_LOG_COLUMNS, List.of(row));
  }

  /** Logs a try that committed no batch. */
  void write(Status status, long errors, @Nullable String message) throws IOException {
    String location = lake.location(LogTables.PROCESSING_LOG);
    String transaction = lake.transactionId() + ":log";
    long last =
        TableSnapshot.load(location)
            .map(log -> log.transactionVersion(transaction).orElse(0))
            .orElse(0L);
    Commits.commit(location, stage(null, status, 0, errors, message), transaction, last + 1);
  }
}
