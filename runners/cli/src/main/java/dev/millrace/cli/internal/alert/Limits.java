package dev.millrace.cli.internal.alert;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The thresholds of a job's last run. The lake keeps them, so that every process judges alike.
 *
 * @param minRows the fewest rows, or payments, of which a rate is judged
 */
public record Limits(
    @Nullable Double invalidRate,
    double successRate,
    long minRows,
    long stalledMillis,
    @Nullable Long quietMillis,
    @Nullable Deadline deadline) {
  static final Limits DEFAULT =
      new Limits(null, 0.9, 10, Duration.ofMinutes(10).toMillis(), null, null);
}
