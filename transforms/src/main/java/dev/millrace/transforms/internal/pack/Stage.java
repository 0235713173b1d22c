package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.Serializable;

/**
 * Work on each row of a collection, such as a map, a write or the start of a shuffle. It runs
 * inside the step that makes the rows, so they are never encoded between the two: see {@link Flow}.
 */
@FunctionalInterface
public interface Stage extends Serializable {
  /** Begins a bundle. */
  Run start(Results out);

  /** The work on one bundle. */
  interface Run {
    void accept(Tuple row) throws IOException;

    void finish() throws IOException;
  }

  /** Takes what a stage makes. The channel is its own to define: an output's number, a bucket. */
  @FunctionalInterface
  interface Results {
    void emit(int channel, Block block);
  }
}
