package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;

/** Runs an {@link Emitter}, and packs what it emits into blocks across a whole bundle. */
final class EmitFn<T> extends DoFn<T, Block> {
  private static final long serialVersionUID = 1L;

  private final Emitter<T> function;
  private final List<Schema> schemas;
  private final List<TupleTag<Block>> tags;
  private transient List<BlockWriter> writers = List.of();

  EmitFn(Emitter<T> function, List<Schema> schemas, List<TupleTag<Block>> tags) {
    this.function = function;
    this.schemas = schemas;
    this.tags = tags;
  }

  @StartBundle
  public void start() {
    writers = schemas.stream().map(BlockWriter::new).toList();
  }

  @ProcessElement
  public void process(ProcessContext context) throws IOException {
    Output out = new ElementOutput(context);
    function.emit(context.element(), out);
    function.finish(out);
  }

  @FinishBundle
  public void finish(FinishBundleContext context) {
    Instant end = GlobalWindow.INSTANCE.maxTimestamp();
    for (int i = 0; i < tags.size(); i++) {
      TupleTag<Block> tag = tags.get(i);
      writers.get(i).flush(block -> context.output(tag, block, end, GlobalWindow.INSTANCE));
    }
  }

  private final class ElementOutput implements Output {
    private final ProcessContext context;
    private final List<Consumer<Block>> receivers = new ArrayList<>();
    private final IdentityHashMap<PCollectionView<?>, Object> sideInputs = new IdentityHashMap<>(2);

    ElementOutput(ProcessContext context) {
      this.context = context;
      for (TupleTag<Block> tag : tags) {
        receivers.add(block -> context.output(tag, block));
      }
    }

    @Override
    public void emit(int output, Tuple row) {
      writers.get(output).add(row, receivers.get(output));
    }

    @Override
    @SuppressWarnings("unchecked")
    public <V> V sideInput(PCollectionView<V> view) {
      return (V) sideInputs.computeIfAbsent(view, unused -> context.sideInput(view));
    }
  }
}
