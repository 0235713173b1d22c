package dev.millrace.runners.flink;

import dev.millrace.cli.internal.Engine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.flink.FlinkRunner;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;

/** Flink, embedded unless {@code --flinkMaster} names a cluster. */
public final class FlinkEngine implements Engine {
  private static final String LOOPBACK = "127.0.0.1";
  private static final long CHECKPOINT_MILLIS = 5000;

  private static final Map<String, String> LOOPBACK_ONLY =
      Map.of(
          "rest.address", LOOPBACK,
          "rest.bind-address", LOOPBACK,
          "rest.bind-port", "0",
          "jobmanager.bind-host", LOOPBACK,
          "jobmanager.rpc.address", LOOPBACK,
          "taskmanager.bind-host", LOOPBACK,
          "taskmanager.host", LOOPBACK,
          "web.submit.enable", "false",
          "web.cancel.enable", "false");

  /**
   * A batch is a graph of about a hundred steps. Its sorters share the managed memory, and each of
   * its exchanges takes network buffers: a few with the hash shuffle, 512 with the sort shuffle.
   */
  private static final Map<String, String> LARGE_GRAPHS =
      Map.of(
          "taskmanager.memory.managed.size", "512m",
          "taskmanager.memory.network.min", "128m",
          "taskmanager.memory.network.max", "128m",
          "taskmanager.network.sort-shuffle.min-parallelism", "1024",
          "taskmanager.network.compression.codec", "NONE",
          "taskmanager.runtime.large-record-handler", "true");

  /** Within one process, a pause for garbage collection is no sign of a lost worker. */
  private static final Map<String, String> PATIENT =
      Map.of("heartbeat.timeout", "1h", "pekko.ask.timeout", "10min");

  @Override
  public String name() {
    return "flink";
  }

  @Override
  public Class<FlinkRunner> runner() {
    return FlinkRunner.class;
  }

  @Override
  public Class<FlinkPipelineOptions> options() {
    return FlinkPipelineOptions.class;
  }

  @Override
  public Map<String, String> defaults() {
    return Map.of(
        "fasterCopy", "true",
        "objectReuse", "true",
        "disableMetrics", "true");
  }

  @Override
  public void prepare(PipelineOptions options) {
    embed(options.as(FlinkPipelineOptions.class)).ifPresent(EmbeddedEnvironment::install);
  }

  @Override
  public void prepareStream(PipelineOptions options, Path checkpoints, Consumer<String> notes)
      throws IOException {
    FlinkPipelineOptions flink = options.as(FlinkPipelineOptions.class);
    if (flink.getCheckpointingInterval() < 0) {
      flink.setCheckpointingInterval(CHECKPOINT_MILLIS);
    }
    // Flink would otherwise try for ever after a failure that needs the user, such as a gate.
    flink.setNumberOfExecutionRetries(Math.max(0, flink.getNumberOfExecutionRetries()));
    flink.setStateBackend("filesystem");
    flink.setStateBackendStoragePath("file://" + checkpoints);
    flink.setExternalizedCheckpointsEnabled(true);
    flink.setRetainExternalizedCheckpointsOnCancellation(true);
    flink.setShutdownSourcesAfterIdleMs(0L);
    Optional<Path> latest = new Checkpoints(checkpoints).keepLatest();
    if (latest.isPresent()) {
      notes.accept("Restoring the checkpoint %s.".formatted(latest.get()));
      flink.setSavepointPath(latest.get().toString());
    }
    embed(flink)
        .ifPresent(cluster -> EmbeddedStreamEnvironment.install(cluster, flink.getSavepointPath()));
    flink.setParallelism(1);
  }

  /** Returns the settings of the embedded cluster, unless the options name another. */
  private static Optional<Configuration> embed(FlinkPipelineOptions flink) {
    if (!Set.of(FlinkPipelineOptions.AUTO, "[local]").contains(flink.getFlinkMaster())) {
      return Optional.empty();
    }
    flink.setFlinkMaster(FlinkPipelineOptions.AUTO);
    if (flink.getParallelism() < 1) {
      flink.setParallelism(Runtime.getRuntime().availableProcessors());
    }
    Configuration settings = new Configuration();
    Stream.of(LOOPBACK_ONLY, LARGE_GRAPHS, PATIENT)
        .forEach(map -> map.forEach(settings::setString));
    settings.setString("taskmanager.numberOfTaskSlots", flink.getParallelism().toString());
    if (flink.getFlinkConfDir() != null) {
      settings.addAll(GlobalConfiguration.loadConfiguration(flink.getFlinkConfDir()));
    }
    return Optional.of(settings);
  }
}
