package dev.millrace.runners.spark;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.cli.internal.Engine;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.runners.spark.SparkPipelineOptions;
import org.apache.beam.runners.spark.SparkRunner;
import org.apache.beam.runners.spark.translation.SparkContextFactory;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.spark.util.Utils;

/** Spark, embedded unless {@code --sparkMaster} names a cluster. */
public final class SparkEngine implements Engine {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final String EMBEDDED = "local[" + CORES + "]";

  /** A local master that does not say how often a task may fail. Spark then allows it once. */
  private static final Pattern WITHOUT_RETRIES = Pattern.compile("local(?:\\[(\\d+)])?");

  /** As on a cluster. */
  private static final int TRIES = 4;

  @Override
  public String name() {
    return "spark";
  }

  @Override
  public Class<SparkRunner> runner() {
    return SparkRunner.class;
  }

  @Override
  public Class<SparkPipelineOptions> options() {
    return SparkPipelineOptions.class;
  }

  @Override
  public Map<String, String> defaults() {
    return Map.of(
        "sparkMaster", EMBEDDED,
        "storageLevel", "MEMORY_AND_DISK",
        "enableSparkMetricSinks", "false");
  }

  @Override
  @SuppressWarnings("deprecation") // The successor, a provided context, would have to start now.
  public void prepare(PipelineOptions options) {
    // Beam's only way to start a context on first need and keep it for the jobs that follow.
    setUnlessGiven(SparkContextFactory.TEST_REUSE_SPARK_CONTEXT, "true");
    SparkPipelineOptions spark = options.as(SparkPipelineOptions.class);
    if (spark.getSparkMaster().equals("local[*]")) {
      // Beam takes this spelling for a cluster, and would stage the whole class path.
      spark.setSparkMaster(EMBEDDED);
    }
    Matcher local = WITHOUT_RETRIES.matcher(spark.getSparkMaster());
    if (local.matches()) {
      // Beam would take this spelling for a cluster too, but lets the property win over its flag.
      setUnlessGiven(
          "spark.master", "local[%s,%s]".formatted(requireNonNullElse(local.group(1), "1"), TRIES));
    }
    if (spark.getSparkMaster().matches("local(\\[.*])?")) {
      // Spares a search of the network interfaces and a name lookup.
      Utils.setCustomHostname(LOOPBACK);
      setUnlessGiven("spark.driver.host", LOOPBACK);
      setUnlessGiven("spark.driver.bindAddress", LOOPBACK);
      setUnlessGiven("spark.ui.enabled", "false");
      setUnlessGiven("spark.default.parallelism", String.valueOf(2 * CORES));
      // Shuffled blocks never leave the machine.
      setUnlessGiven("spark.shuffle.compress", "false");
      setUnlessGiven("spark.shuffle.checksum.enabled", "false");
      // A process that runs for days would otherwise remember a thousand jobs.
      setUnlessGiven("spark.ui.retainedJobs", "20");
      setUnlessGiven("spark.ui.retainedStages", "100");
    }
  }

  /** Beam's streaming mode on Spark is repeated batches too, and lacks much that ours have. */
  @Override
  public boolean streams() {
    return false;
  }

  /** Spark reads its settings from system properties, which MILLRACE_JAVA_OPTS can give. */
  private static void setUnlessGiven(String property, String value) {
    System.getProperties().putIfAbsent(property, value);
  }
}
