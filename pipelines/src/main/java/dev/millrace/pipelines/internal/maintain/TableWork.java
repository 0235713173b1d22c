package dev.millrace.pipelines.internal.maintain;

import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.pipelines.internal.lake.Table;
import java.util.List;

/**
 * What {@link Maintenance} did to a table, or would do.
 *
 * @param expiredRows raw rows that were past their retention
 * @param rewrittenFiles the data files that were compacted or clustered
 * @param logFiles the old files that were deleted from the Delta log
 * @param vacuumed the data files and deletion vectors that were deleted
 */
public record TableWork(
    Table table,
    long expiredRows,
    int rewrittenFiles,
    boolean checkpointed,
    int logFiles,
    List<FileInfo> vacuumed) {}
