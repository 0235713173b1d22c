package dev.millrace.pipelines.internal.batch;

import dev.millrace.pipelines.internal.Gather;
import java.io.Serializable;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;

/**
 * A part of one of a batch's counts. Counts travel as data, not as Beam metrics, because metrics
 * count a retried task twice.
 */
record Tally(String name, long count) implements Serializable {
  static final String READ = "read";
  static final String ACCEPTED = "accepted";
  static final String DUPLICATES = "duplicates";
  static final String QUARANTINED = "quarantined";
  static final String RESCUED = "rows with rescued data";
  static final String TOMBSTONES = "tombstones";
  static final String CONFLICTS = "conflicts";

  /** Adds up a number from each element, into one tally for each bundle. */
  static <T> PCollection<KV<Integer, Serializable>> of(
      String step, String name, PCollection<T> elements, SerializableFunction<T, Long> count) {
    return elements.apply(step, ParDo.of(new SumFn<>(name, count))).setCoder(Gather.CODER);
  }

  private static final class SumFn<T> extends DoFn<T, KV<Integer, Serializable>> {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final SerializableFunction<T, Long> count;
    private long sum;

    SumFn(String name, SerializableFunction<T, Long> count) {
      this.name = name;
      this.count = count;
    }

    @StartBundle
    public void start() {
      sum = 0;
    }

    @ProcessElement
    public void process(@Element T element) {
      sum += count.apply(element);
    }

    @FinishBundle
    public void finish(FinishBundleContext context) {
      if (sum != 0) {
        GlobalWindow window = GlobalWindow.INSTANCE;
        context.output(Gather.item(new Tally(name, sum)), window.maxTimestamp(), window);
      }
    }
  }
}
