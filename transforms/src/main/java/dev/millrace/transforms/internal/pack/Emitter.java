package dev.millrace.transforms.internal.pack;

import java.io.IOException;
import java.io.Serializable;

/** Makes rows from an element: a row, a file to read, a bucket of a shuffle. */
@FunctionalInterface
public interface Emitter<T> extends Serializable {
  void emit(T element, Output out) throws IOException;

  /**
   * Called after every few thousand rows, or each other element: the time to emit partial counts.
   */
  default void finish(Output out) {}
}
