package dev.millrace.runners.flink;

import dev.millrace.pipelines.internal.batch.Failures;
import java.time.Duration;
import org.apache.flink.api.common.functions.Function;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.operators.BatchTask;
import org.apache.flink.runtime.operators.DataSourceTask;

/**
 * Has Flink run the failed tasks of a batch job again. A restart can repeat most of the job, so a
 * failure that needs the user, such as a gate, ends it at once.
 */
public final class Retries {
  private static final int RESTARTS = 3;
  private static final Duration DELAY = Duration.ofMillis(100);

  private Retries() {}

  /** Gives a batch job a restart strategy, unless the cluster's settings name one. */
  static JobGraph addTo(JobGraph job, Configuration cluster) {
    if (job.getJobType() == JobType.BATCH
        && !cluster.contains(RestartStrategyOptions.RESTART_STRATEGY)) {
      job.getJobConfiguration()
          .set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay")
          .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, RESTARTS)
          .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, DELAY);
    }
    // Flink asks the exception whether to restart, and ours know nothing of Flink.
    for (JobVertex vertex : job.getVertices()) {
      if (vertex.getInvokableClassName().equals(BatchTask.class.getName())) {
        vertex.setInvokableClass(StepTask.class);
      } else if (vertex.getInvokableClassName().equals(DataSourceTask.class.getName())) {
        vertex.setInvokableClass(SourceTask.class);
      }
    }
    return job;
  }

  private static Exception judged(Exception failure) {
    return Failures.isLasting(failure) ? new SuppressRestartsException(failure) : failure;
  }

  /** A task that takes the output of others. */
  public static final class StepTask extends BatchTask<Function, Object> {
    public StepTask(Environment environment) {
      super(environment);
    }

    @Override
    public void invoke() throws Exception {
      try {
        super.invoke();
      } catch (Exception e) {
        throw judged(e);
      }
    }
  }

  /** A source, with the steps that are chained to it. */
  public static final class SourceTask extends DataSourceTask<Object> {
    public SourceTask(Environment environment) {
      super(environment);
    }

    @Override
    public void invoke() throws Exception {
      try {
        super.invoke();
      } catch (Exception e) {
        throw judged(e);
      }
    }
  }
}
