package dev.millrace.io.internal.source;

import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;

/** What a {@link Source} may ask of the run while it polls. */
public interface SourceContext {
  /**
   * Runs a job on the run's workers, waits for it, and returns its few small results in any order.
   * This is how a source learns about data without the data passing through the driver.
   */
  <T extends Serializable> List<T> collect(
      String activity, Class<T> type, PTransform<PBegin, PCollection<T>> job);

  /** Tells the user of something that does not stop the run. */
  void warn(String message);

  /** Whether to try every row before a part is accepted, however slow that is. */
  default boolean readsEveryRow() {
    return false;
  }
}
