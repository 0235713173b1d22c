package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.values.PCollectionView;

/** Collects what rule code emits, for a caller that runs it outside a {@link Step}. */
public final class ListOutput implements Output {
  private final List<List<Tuple>> outputs = new ArrayList<>();

  /** The rows of one output, in the order in which they were emitted. */
  public List<Tuple> get(int output) {
    while (outputs.size() <= output) {
      outputs.add(new ArrayList<>());
    }
    return outputs.get(output);
  }

  @Override
  public void emit(int output, Tuple row) {
    get(output).add(row);
  }

  @Override
  public <T> T sideInput(PCollectionView<T> view) {
    throw new UnsupportedOperationException("Only a step has side inputs");
  }
}
