package dev.millrace.pipelines.internal.generate;

import java.io.IOException;
import java.time.Instant;

/** A generator that goes on for as long as it is asked to. */
@FunctionalInterface
public interface LiveFeed {
  /** Writes the next records as one new file, as if they had happened at the given time. */
  void emit(long records, Instant now) throws IOException;
}
