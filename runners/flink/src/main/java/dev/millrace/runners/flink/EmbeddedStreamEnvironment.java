package dev.millrace.runners.flink;

import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Sends an unbounded job to the {@link EmbeddedCluster}. */
final class EmbeddedStreamEnvironment extends StreamExecutionEnvironment {
  private EmbeddedStreamEnvironment(Configuration cluster, Configuration job) {
    super(
        new EmbeddedEnvironment.Executor(cluster),
        job,
        EmbeddedStreamEnvironment.class.getClassLoader());
  }

  /** Makes it the environment that Beam finds for {@code --flinkMaster=[auto]}. */
  static void install(Configuration cluster, @Nullable String checkpoint) {
    initializeContextEnvironment(
        fromBeam -> {
          Configuration job = EmbeddedEnvironment.attached(cluster);
          job.addAll(fromBeam);
          if (checkpoint != null) {
            // Beam passes --savepointPath on only to a remote cluster.
            job.set(StateRecoveryOptions.SAVEPOINT_PATH, checkpoint);
          }
          return new EmbeddedStreamEnvironment(cluster, job);
        });
  }
}
