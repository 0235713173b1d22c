package dev.millrace.operations;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.beam.runners.direct.DirectRunner;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.metrics.MetricNameFilter;
import org.apache.beam.sdk.metrics.MetricResult;
import org.apache.beam.sdk.metrics.MetricsFilter;
import org.apache.beam.sdk.options.PipelineOptions;

/** Direct, for {@code --runner}, keeping the results of its jobs so that tests can query them. */
public final class DirectCountingRunner extends PipelineRunner<PipelineResult> {
  static final String FLAG = "--runner=" + DirectCountingRunner.class.getName();

  private static final List<PipelineResult> RESULTS = new CopyOnWriteArrayList<>();

  private final PipelineOptions options;

  private DirectCountingRunner(PipelineOptions options) {
    this.options = options;
  }

  public static DirectCountingRunner fromOptions(PipelineOptions options) {
    return new DirectCountingRunner(options);
  }

  @Override
  public PipelineResult run(Pipeline pipeline) {
    PipelineResult result = DirectRunner.fromOptions(options).run(pipeline);
    RESULTS.add(result);
    return result;
  }

  /** The sum of each counter in the namespace millrace, over the jobs since the last call. */
  static Map<String, Long> takeCounters() {
    MetricsFilter filter =
        MetricsFilter.builder().addNameFilter(MetricNameFilter.inNamespace("millrace")).build();
    Map<String, Long> counters = new TreeMap<>();
    for (PipelineResult result : RESULTS) {
      for (MetricResult<Long> counter : result.metrics().queryMetrics(filter).getCounters()) {
        counters.merge(counter.getName().getName(), counter.getCommitted(), Long::sum);
      }
    }
    RESULTS.clear();
    return counters;
  }
}
