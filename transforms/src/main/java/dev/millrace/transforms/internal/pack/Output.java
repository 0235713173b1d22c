package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import org.apache.beam.sdk.values.PCollectionView;

/** Where the function of a {@link Step} sends its rows. */
public interface Output {
  /** Sends a row to one of the step's outputs, numbered in the order of their schemas. */
  void emit(int output, Tuple row);

  /** Sends a row to the first output. */
  default void emit(Tuple row) {
    emit(0, row);
  }

  /** Reads a side input that was given to {@link Step#withSideInput}. */
  <T> T sideInput(PCollectionView<T> view);
}
