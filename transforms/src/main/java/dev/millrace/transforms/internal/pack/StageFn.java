package dev.millrace.transforms.internal.pack;

import java.io.IOException;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.SerializableBiFunction;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.TupleTag;
import org.jspecify.annotations.Nullable;

/** A stage's own step: runs it on blocks of rows, and passes on what it has made upstream. */
final class StageFn<T> extends DoFn<Block, T> {
  private static final long serialVersionUID = 1L;

  private final Outlet.Taker taker;
  private final Schema schema;
  private final List<TupleTag<T>> tags;
  private final SerializableBiFunction<Integer, Block, T> element;
  private transient Stage.@Nullable Run run;
  private transient Stage.Results results = (channel, block) -> {};

  /** With tags, each channel is an output; without, all go to the only one. */
  StageFn(
      Outlet.Taker taker,
      Schema schema,
      List<TupleTag<T>> tags,
      SerializableBiFunction<Integer, Block, T> element) {
    this.taker = taker;
    this.schema = schema;
    this.tags = tags;
    this.element = element;
  }

  @StartBundle
  public void start() {
    run = null;
  }

  @ProcessElement
  public void process(ProcessContext context) throws IOException {
    results =
        (channel, block) -> {
          if (tags.isEmpty()) {
            context.output(element.apply(channel, block));
          } else {
            context.output(tags.get(channel), element.apply(channel, block));
          }
        };
    Block block = context.element();
    Block.Route route = block.route();
    if (route == null) {
      accept(block);
    } else if (route.stage() == taker.id()) {
      results.emit(route.channel(), block.onward());
    }
  }

  @FinishBundle
  public void finish(FinishBundleContext context) throws IOException {
    GlobalWindow window = GlobalWindow.INSTANCE;
    results =
        (channel, block) -> {
          if (tags.isEmpty()) {
            context.output(element.apply(channel, block), window.maxTimestamp(), window);
          } else {
            context.output(
                tags.get(channel), element.apply(channel, block), window.maxTimestamp(), window);
          }
        };
    if (run != null) {
      run.finish();
      run = null;
    }
  }

  private void accept(Block rows) throws IOException {
    if (run == null) {
      run = taker.stage().start((channel, block) -> results.emit(channel, block));
    }
    new RowCodec(schema).forEach(rows, run::accept);
  }
}
