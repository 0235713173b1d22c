package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;

/**
 * A ParDo whose outputs are packed rows, one for each schema.
 *
 * <pre>{@code
 * List<PackedRows> parts =
 *     Step.into("Split", schema, schema).eachRow(rows, (row, out) -> out.emit(side(row), row));
 * }</pre>
 */
public final class Step {
  private final String name;
  private final List<Schema> schemas;
  private final List<PCollectionView<?>> sideInputs;

  private Step(String name, List<Schema> schemas, List<PCollectionView<?>> sideInputs) {
    this.name = name;
    this.schemas = schemas;
    this.sideInputs = sideInputs;
  }

  public static Step into(String name, Schema... schemas) {
    return new Step(name, List.of(schemas), List.of());
  }

  public Step withSideInput(PCollectionView<?> view) {
    List<PCollectionView<?>> views = new ArrayList<>(sideInputs);
    views.add(view);
    return new Step(name, schemas, views);
  }

  public String name() {
    return name;
  }

  /** Calls the function for each row. The outputs take over the input's {@link Layout}. */
  public List<PackedRows> eachRow(PackedRows input, Emitter<Tuple> function) {
    Schema schema = input.schema();
    if (!sideInputs.isEmpty()) {
      // The step that makes the rows cannot see these side inputs.
      return eachElement(input.blocks(), input.layout(), new EachRow(schema, function));
    }
    Flow flow = input.flow();
    return apply(
        flow.edge(),
        input.layout(),
        (outlets, tags) ->
            new StageFn<>(
                flow.attach(new RowStage(function, outlets)),
                schema,
                tags,
                (output, block) -> block));
  }

  /** Calls the function for each element, which may stand for any number of rows. */
  public <T> List<PackedRows> eachElement(
      PCollection<T> input, Layout layout, Emitter<T> function) {
    return apply(input, layout, (outlets, tags) -> new EmitFn<>(function, outlets, tags));
  }

  private <T> List<PackedRows> apply(
      PCollection<T> input,
      Layout layout,
      BiFunction<List<Outlet>, List<TupleTag<Block>>, DoFn<T, Block>> function) {
    List<Outlet> outlets = schemas.stream().map(Outlet::new).toList();
    List<TupleTag<Block>> tags = new ArrayList<>();
    schemas.forEach(schema -> tags.add(new TupleTag<>()));
    PCollectionTuple outputs =
        input.apply(
            name,
            ParDo.of(function.apply(outlets, tags))
                .withSideInputs(sideInputs)
                .withOutputTags(
                    tags.get(0), TupleTagList.of(new ArrayList<>(tags.subList(1, tags.size())))));
    List<PackedRows> packed = new ArrayList<>();
    for (int i = 0; i < tags.size(); i++) {
      Flow flow = new Flow(outputs.get(tags.get(i)).setCoder(Block.CODER), List.of(outlets.get(i)));
      packed.add(PackedRows.of(flow, schemas.get(i), layout.within(schemas.get(i))));
    }
    return packed;
  }

  private record EachRow(Schema schema, Emitter<Tuple> function) implements Emitter<Block> {
    @Override
    public void emit(Block block, Output out) {
      new RowCodec(schema)
          .forEach(
              block,
              row -> {
                try {
                  function.emit(row, out);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
    }

    @Override
    public void finish(Output out) {
      function.finish(out);
    }
  }
}
