package dev.millrace.io.delta.internal;

import static java.util.Objects.requireNonNull;

import dev.millrace.io.delta.internal.data.DataFileWriter;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Block;
import dev.millrace.transforms.internal.pack.RowCodec;
import dev.millrace.transforms.internal.shuffle.KeyShuffle;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** The steps that write rows to data files, after a shuffle if they must be clustered first. */
final class RowWriting {
  private RowWriting() {}

  static PCollection<StagedPart> write(
      String name, WritePlan plan, PackedRows rows, RowFilter filter) {
    Schema schema = rows.schema();
    int buckets = rows.layout().buckets();
    List<String> clusteredBy = plan.target().metadata().clusterColumns();
    if (clusteredBy.isEmpty() || TableShape.sameNames(clusteredBy, rows.layout().clusteredBy())) {
      Unpack<Block> unpack = (block, action) -> new RowCodec(schema).forEach(block, action);
      return rows.blocks()
          .apply(name + ".Write", ParDo.of(new WriteFn<>(plan, buckets, filter, unpack)))
          .setCoder(StagedPart.CODER);
    }
    KeyShuffle shuffle = KeyShuffle.by(clusteredBy, List.of());
    Unpack<KV<Integer, Iterable<Block>>> sorted =
        (bucket, action) ->
            shuffle.forEachKey(schema, bucket.getValue(), (key, group) -> group.forEach(action));
    return shuffle
        .buckets(name, rows)
        .apply(name + ".Write", ParDo.of(new WriteFn<>(plan, buckets, filter, sorted)))
        .setCoder(StagedPart.CODER);
  }

  /** Chooses the rows to write. */
  @FunctionalInterface
  interface RowFilter extends Serializable {
    boolean keeps(Tuple row);
  }

  private interface Unpack<T> extends Serializable {
    void forEach(T element, Consumer<Tuple> action) throws IOException;
  }

  /** A bundle that fails leaves files that no commit names, for a vacuum to delete. */
  private static final class WriteFn<T> extends DoFn<T, StagedPart> {
    private static final long serialVersionUID = 1L;

    private final WritePlan plan;
    private final int buckets;
    private final RowFilter filter;
    private final Unpack<T> unpack;
    private transient @Nullable DataFileWriter writer;

    WriteFn(WritePlan plan, int buckets, RowFilter filter, Unpack<T> unpack) {
      this.plan = plan;
      this.buckets = buckets;
      this.filter = filter;
      this.unpack = unpack;
    }

    @StartBundle
    public void start() {
      writer = new DataFileWriter(plan.target(), buckets);
    }

    @ProcessElement
    public void process(ProcessContext context) throws IOException {
      DataFileWriter files = requireNonNull(writer);
      unpack.forEach(
          context.element(),
          row -> {
            if (filter.keeps(row)) {
              files.write(row);
            }
          });
    }

    @FinishBundle
    public void finish(FinishBundleContext context) throws IOException {
      List<DataFile> files = requireNonNull(writer).finish();
      if (!files.isEmpty()) {
        GlobalWindow window = GlobalWindow.INSTANCE;
        context.output(plan.wrote(files), window.maxTimestamp(), window);
      }
    }
  }
}
