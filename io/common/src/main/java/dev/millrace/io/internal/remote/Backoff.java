package dev.millrace.io.internal.remote;

import java.io.Serializable;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Repeats work through an {@link Outage}, with pauses that double.
 *
 * @param patience how long after the first attempt began another may begin
 */
public record Backoff(Duration patience) implements Serializable {
  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 8000;

  public <T> T call(Supplier<T> work) {
    long start = System.nanoTime();
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      try {
        return work.get();
      } catch (Outage outage) {
        long left = patience.minusNanos(System.nanoTime() - start).toMillis();
        if (left <= 0) {
          throw outage;
        }
        try {
          Thread.sleep(Math.min(pause, left));
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          throw outage;
        }
      }
    }
  }

  public void run(Runnable work) {
    call(
        () -> {
          work.run();
          return true;
        });
  }
}
