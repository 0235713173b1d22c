package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;

/**
 * One output of a step, and who takes its rows. It changes while the graph is built, and is fixed
 * when the runner serializes the step.
 */
final class Outlet implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Schema schema;
  private final List<Taker> takers = new ArrayList<>();
  private boolean packs;

  /** A stage, and the number by which its own step knows the blocks that it made elsewhere. */
  record Taker(long id, Stage stage) implements Serializable {}

  Outlet(Schema schema) {
    this.schema = schema;
  }

  void add(Taker taker) {
    takers.add(taker);
  }

  /** Makes the rows leave as blocks. Each taker then does its work in its own step. */
  void pack() {
    packs = true;
  }

  /** Begins a bundle. Rows that nothing takes are dropped. */
  Stage.Run start(Consumer<Block> out) {
    if (packs) {
      return packing(out);
    }
    Stage.Run[] runs = new Stage.Run[takers.size()];
    for (int i = 0; i < runs.length; i++) {
      long id = takers.get(i).id();
      runs[i] = takers.get(i).stage().start((channel, block) -> out.accept(block.via(id, channel)));
    }
    if (runs.length == 1) {
      return runs[0];
    }
    return new Stage.Run() {
      @Override
      public void accept(Tuple row) throws IOException {
        for (Stage.Run run : runs) {
          run.accept(row);
        }
      }

      @Override
      public void finish() throws IOException {
        for (Stage.Run run : runs) {
          run.finish();
        }
      }
    };
  }

  private Stage.Run packing(Consumer<Block> out) {
    BlockWriter writer = new BlockWriter(schema);
    return new Stage.Run() {
      @Override
      public void accept(Tuple row) {
        writer.add(row, out);
      }

      @Override
      public void finish() {
        writer.flush(out);
      }
    };
  }
}
