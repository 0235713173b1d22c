package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.delta.internal.ChangedFile;
import dev.millrace.io.delta.internal.data.Projection;
import dev.millrace.io.internal.serve.Update;
import java.io.Serializable;
import java.util.List;

/**
 * Changes of one table that are read once, for all the targets that lack them.
 *
 * @param targets their positions in {@link Targets#all}
 * @param onlyAdds whether each key comes once, so that changes need not meet in a shuffle
 */
record Feed(Update update, List<Integer> targets, Projection projection, boolean onlyAdds)
    implements Serializable {
  /** Files for one worker to read. The feed is a position in the run's plan. */
  record Task(int feed, List<ChangedFile> files) implements Serializable {}
}
