package dev.millrace.cli.internal.status;

import dev.millrace.cli.internal.sql.LakeQuery;
import dev.millrace.cli.internal.sql.SqlText;
import dev.millrace.pipelines.internal.lake.LogTables;
import dev.millrace.pipelines.internal.lake.Table;
import java.io.IOException;
import java.time.Instant;
import java.util.List;

/**
 * Sums up what some jobs have written to the lake's log tables.
 *
 * @param jobs as {@link JobId#toString} spells them
 */
public record LogQueries(String root, List<String> jobs) {
  /** Counts the committed batches in {@code processing_log}. An interrupted run only names one. */
  public static final String BATCHES =
      "count(*) FILTER (batch_id IS NOT NULL AND status <> 'interrupted')";

  /** Counts the rows of {@code processing_log} that tell of trouble. */
  public static final String FAILURES =
      "count(*) FILTER (status NOT IN ('succeeded', 'nothing_new'))";

  /** Runs a query over {@code logged}: these jobs' rows of a log table, with the column job. */
  public <T> List<T> select(Table log, String query, LakeQuery.RowReader<T> reader)
      throws IOException {
    String logged =
        """
        WITH logged AS (
          SELECT *, pipeline || coalesce(' --table=' || table_name, '') AS job
          FROM %s WHERE list_contains(%s, job))
        """
            .formatted(log.name(), SqlText.list(jobs));
    return jobs.isEmpty() ? List.of() : LakeQuery.select(root, log.name(), logged + query, reader);
  }

  /** The latest runs of each job, newest first. */
  List<Status.Run> runs(int most) throws IOException {
    return select(
        LogTables.PROCESSING_LOG,
        """
        SELECT run_id, job, any_value(runner), last(status ORDER BY end_time),
          epoch_ms(min(start_time)), epoch_ms(max(end_time)),
          %s, sum(processed_records), sum(error_count), last(message ORDER BY end_time)
        FROM logged GROUP BY run_id, job
        QUALIFY row_number() OVER (PARTITION BY job ORDER BY min(start_time) DESC) <= %s
        ORDER BY min(start_time) DESC"""
            .formatted(BATCHES, most),
        row ->
            new Status.Run(
                row.getString(1),
                row.getString(2),
                row.getString(3),
                row.getString(4),
                Instant.ofEpochMilli(row.getLong(5)),
                Instant.ofEpochMilli(row.getLong(6)),
                row.getLong(7),
                row.getLong(8),
                row.getLong(9),
                row.getString(10)));
  }

  /** By job, and the commonest first. */
  List<Status.Reason> reasons() throws IOException {
    return select(
        LogTables.QUARANTINE,
        """
        SELECT job, reason, count(*) FROM (SELECT job, unnest(reasons) AS reason FROM logged)
        GROUP BY ALL ORDER BY 1, 3 DESC, 2""",
        row -> new Status.Reason(row.getString(1), row.getString(2), row.getLong(3)));
  }
}
