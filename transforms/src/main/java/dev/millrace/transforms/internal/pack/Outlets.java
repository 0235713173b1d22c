package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.apache.beam.sdk.values.PCollectionView;

/** The outputs of a step, open for one bundle. */
final class Outlets implements Output {
  private final Stage.Run[] runs;
  private final Function<PCollectionView<?>, Object> sideInputs;

  Outlets(
      List<Outlet> outlets, Stage.Results out, Function<PCollectionView<?>, Object> sideInputs) {
    this.sideInputs = sideInputs;
    runs = new Stage.Run[outlets.size()];
    for (int i = 0; i < runs.length; i++) {
      int output = i;
      runs[i] = outlets.get(i).start(block -> out.emit(output, block));
    }
  }

  @Override
  public void emit(int output, Tuple row) {
    try {
      runs[output].accept(row);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> T sideInput(PCollectionView<T> view) {
    return (T) sideInputs.apply(view);
  }

  void finish() throws IOException {
    for (Stage.Run run : runs) {
      run.finish();
    }
  }
}
