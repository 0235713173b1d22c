package dev.millrace.pipelines.internal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;

/** Brings the small results of many steps to one worker, once all those steps have ended. */
public final class Gather {
  public static final Coder<KV<Integer, Serializable>> CODER =
      KvCoder.of(VarIntCoder.of(), SerializableCoder.of(Serializable.class));

  private Gather() {}

  /** Addresses an item to the one worker. */
  public static KV<Integer, Serializable> item(Serializable value) {
    return KV.of(0, value);
  }

  public static <T extends Serializable> PCollection<KV<Integer, Serializable>> share(
      String name, PCollection<T> items) {
    return items.apply(name, ParDo.of(new ShareFn<T>())).setCoder(CODER);
  }

  /** Returns exactly one element, also when the shares are all empty. */
  public static PCollection<KV<Integer, Iterable<Serializable>>> all(
      String name, Pipeline pipeline, List<PCollection<KV<Integer, Serializable>>> shares) {
    PCollection<KV<Integer, Serializable>> seed =
        pipeline.apply(name + ".Seed", Create.of(item(Seed.SEED)).withCoder(CODER));
    return PCollectionList.of(seed)
        .and(shares)
        .apply(name + ".Flatten", Flatten.pCollections())
        .apply(name, GroupByKey.create());
  }

  /** Picks the gathered items of one type. */
  public static <T> List<T> only(Class<T> type, Iterable<?> items) {
    List<T> picked = new ArrayList<>();
    for (Object item : items) {
      if (type.isInstance(item)) {
        picked.add(type.cast(item));
      }
    }
    return picked;
  }

  private enum Seed {
    SEED
  }

  private static final class ShareFn<T extends Serializable>
      extends DoFn<T, KV<Integer, Serializable>> {
    private static final long serialVersionUID = 1L;

    @ProcessElement
    public void process(@Element T value, OutputReceiver<KV<Integer, Serializable>> out) {
      out.output(item(value));
    }
  }
}
