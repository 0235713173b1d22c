package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.Serializable;

/** Makes rows from all the rows of one key. */
@FunctionalInterface
public interface KeyVisitor extends Serializable {
  /**
   * Visits a key. Its rows come in the shuffle's order, can be passed over any number of times
   * during the call, and may be more than fit in memory.
   */
  void visit(Tuple key, Iterable<Tuple> rows, Output out) throws IOException;

  /** Called after each bucket of keys: the time to emit partial counts. */
  default void finish(Output out) {}
}
