package dev.millrace.cli.internal.alert;

import dev.millrace.io.internal.remote.Backoff;
import dev.millrace.io.internal.remote.Outage;
import dev.millrace.io.internal.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;

/** Takes locks that others hold for a short while only. */
final class Locks {
  /** Longer than a webhook is tried. */
  private static final Backoff PATIENCE = new Backoff(Duration.ofSeconds(10));

  private Locks() {}

  static Closeable await(String file) throws IOException {
    try {
      return PATIENCE.call(() -> take(file));
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private static Closeable take(String file) {
    try {
      return Storage.tryLock(file)
          .orElseThrow(() -> new Outage("Another process holds %s.".formatted(file)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
