package dev.millrace.runners.flink;

import java.util.stream.Stream;
import org.apache.flink.api.java.ExecutionEnvironment;
import org.apache.flink.client.deployment.executors.PipelineExecutorUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.core.execution.PipelineExecutor;
import org.apache.flink.core.execution.PipelineExecutorFactory;
import org.apache.flink.core.execution.PipelineExecutorServiceLoader;

/** Sends batch jobs to the {@link EmbeddedCluster}. Flink's own starts a cluster for each job. */
@SuppressWarnings("deprecation") // Beam runs batch jobs on this API.
final class EmbeddedEnvironment extends ExecutionEnvironment {
  private static final String TARGET = "millrace-embedded";

  private EmbeddedEnvironment(Configuration settings) {
    super(new Executor(settings), attached(settings), EmbeddedEnvironment.class.getClassLoader());
  }

  static Configuration attached(Configuration settings) {
    return new Configuration(settings)
        .set(DeploymentOptions.TARGET, TARGET)
        .set(DeploymentOptions.ATTACHED, true);
  }

  /** Makes it the environment that Beam finds for {@code --flinkMaster=[auto]}. */
  static void install(Configuration settings) {
    initializeContextEnvironment(() -> new EmbeddedEnvironment(settings));
  }

  record Executor(Configuration settings)
      implements PipelineExecutorServiceLoader, PipelineExecutorFactory {
    @Override
    public PipelineExecutorFactory getExecutorFactory(Configuration job) {
      return this;
    }

    @Override
    public Stream<String> getExecutorNames() {
      return Stream.of(TARGET);
    }

    @Override
    public String getName() {
      return TARGET;
    }

    @Override
    public boolean isCompatibleWith(Configuration job) {
      return true;
    }

    @Override
    public PipelineExecutor getExecutor(Configuration unused) {
      return (pipeline, job, classes) ->
          EmbeddedCluster.submit(
              settings,
              Retries.addTo(PipelineExecutorUtils.getJobGraph(pipeline, job, classes), settings),
              classes);
    }
  }
}
