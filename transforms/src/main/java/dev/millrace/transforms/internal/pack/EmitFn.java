package dev.millrace.transforms.internal.pack;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.jspecify.annotations.Nullable;

/** Runs an {@link Emitter} on each element, and with it the stages that take its rows. */
final class EmitFn<T> extends DoFn<T, Block> {
  private static final long serialVersionUID = 1L;

  private final Emitter<T> function;
  private final List<Outlet> outlets;
  private final List<TupleTag<Block>> tags;
  private transient @Nullable Bundle bundle;

  /** There is a tag for each outlet, and a last one for the shortcut: see {@link Flow}. */
  EmitFn(Emitter<T> function, List<Outlet> outlets, List<TupleTag<Block>> tags) {
    this.function = function;
    this.outlets = outlets;
    this.tags = tags;
  }

  @StartBundle
  public void start() {
    bundle = null;
  }

  @ProcessElement
  public void process(ProcessContext context) throws IOException {
    if (bundle == null) {
      bundle = new Bundle();
    }
    bundle.element = context;
    function.emit(context.element(), bundle.out);
    function.finish(bundle.out);
  }

  @FinishBundle
  public void finish(FinishBundleContext context) throws IOException {
    if (bundle != null) {
      bundle.end = context;
      bundle.out.finish();
      bundle = null;
    }
  }

  private final class Bundle {
    private final IdentityHashMap<PCollectionView<?>, Object> sideInputs = new IdentityHashMap<>(2);
    private final Outlets out = new Outlets(outlets, this::output, this::sideInput);
    private @Nullable ProcessContext element;
    private @Nullable FinishBundleContext end;

    private void output(int output, Block block) {
      Block shuffled = block.atShuffle();
      TupleTag<Block> tag = tags.get(shuffled == null ? output : outlets.size());
      Block sent = shuffled == null ? block : shuffled;
      if (end == null) {
        requireNonNull(element).output(tag, sent);
      } else {
        end.output(tag, sent, GlobalWindow.INSTANCE.maxTimestamp(), GlobalWindow.INSTANCE);
      }
    }

    private Object sideInput(PCollectionView<?> view) {
      return sideInputs.computeIfAbsent(view, unused -> requireNonNull(element).sideInput(view));
    }
  }
}
