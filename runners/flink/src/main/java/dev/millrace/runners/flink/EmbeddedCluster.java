package dev.millrace.runners.flink;

import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.minicluster.MiniClusterJobClient;
import org.apache.flink.runtime.minicluster.MiniClusterJobClient.JobFinalizationBehavior;
import org.jspecify.annotations.Nullable;

/** One Flink cluster inside the process, started by the first job and kept for those after it. */
final class EmbeddedCluster {
  /** A cluster remembers every job, so a process that runs for days replaces it now and then. */
  private static final int MOST_JOBS = 200;

  private static @Nullable EmbeddedCluster running;

  private final Map<String, String> settings;
  private final Path webFolder = Files.createTempDirectory("millrace-flink");
  private final MiniCluster cluster;
  private final Thread shutdownHook;
  private int jobs;

  private EmbeddedCluster(Configuration settings) throws Exception {
    this.settings = settings.toMap();
    // Flink never removes the folder that it makes for uploads.
    Configuration own = new Configuration(settings).set(WebOptions.TMP_DIR, webFolder.toString());
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(own)
                .setNumSlotsPerTaskManager(settings.get(TaskManagerOptions.NUM_TASK_SLOTS))
                .build());
    shutdownHook = new Thread(this::stop, "millrace-flink-shutdown");
    Runtime.getRuntime().addShutdownHook(shutdownHook);
    cluster.start();
  }

  /** A process runs its jobs one at a time, so none is running when the next is submitted. */
  static synchronized CompletableFuture<JobClient> submit(
      Configuration settings, JobGraph job, ClassLoader classes) throws Exception {
    if (running != null
        && (running.jobs == MOST_JOBS || !running.settings.equals(settings.toMap()))) {
      Runtime.getRuntime().removeShutdownHook(running.shutdownHook);
      running.stop();
      running = null;
    }
    if (running == null) {
      running = new EmbeddedCluster(settings);
    }
    running.jobs++;
    MiniCluster cluster = running.cluster;
    return cluster
        .submitJob(job)
        .thenApply(
            submitted ->
                new MiniClusterJobClient(
                    submitted.getJobID(), cluster, classes, JobFinalizationBehavior.NOTHING));
  }

  /** Also removes its temporary files. */
  private void stop() {
    cluster.closeAsync().join();
    try {
      Storage.deleteAll(webFolder.toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
