package dev.millrace.pipelines.internal.lake;

import dev.millrace.io.delta.internal.StagedCommit;
import java.util.List;
import java.util.Map;

/**
 * All that a batch changes. Storing this is what commits the batch; the tables then follow from it.
 * Its JSON is part of the lake's format.
 *
 * @param attempt tells this try at the batch from any other
 * @param marks what the job remembers from now on: what it has read, its settings, its tables
 * @param commits in the order in which they are applied
 */
public record BatchRecord(
    long batch,
    String attempt,
    Map<String, String> marks,
    Map<String, Long> counts,
    List<TableCommit> commits) {

  /** The data files that a batch adds to one table and takes from it. */
  public record TableCommit(Table table, StagedCommit commit) {}
}
