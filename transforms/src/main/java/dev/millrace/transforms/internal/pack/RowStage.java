package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.List;

/** Runs an {@link Emitter} on each row. */
record RowStage(Emitter<Tuple> function, List<Outlet> outlets) implements Stage {
  /** Bounds what a function gathers before it emits its partial results. */
  private static final int ROWS_BETWEEN_FINISHES = 1 << 14;

  @Override
  public Run start(Results results) {
    Outlets out =
        new Outlets(
            outlets,
            results,
            view -> {
              throw new IllegalArgumentException("The step was not given the side input " + view);
            });
    return new Run() {
      private int rows;

      @Override
      public void accept(Tuple row) throws IOException {
        function.emit(row, out);
        if (++rows == ROWS_BETWEEN_FINISHES) {
          function.finish(out);
          rows = 0;
        }
      }

      @Override
      public void finish() throws IOException {
        if (rows > 0) {
          function.finish(out);
        }
        out.finish();
      }
    };
  }
}
