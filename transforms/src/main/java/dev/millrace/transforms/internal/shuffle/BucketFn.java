package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.Block;
import dev.millrace.transforms.internal.pack.ByteSink;
import dev.millrace.transforms.internal.pack.RowCodec;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;

/** Repacks rows as shuffle records, in blocks that each hold keys of one bucket. */
final class BucketFn extends DoFn<Block, KV<Integer, Block>> {
  private static final long serialVersionUID = 1L;

  /** With thousands of buckets, blocks leave before they are full rather than fill the heap. */
  private static final long BUFFERED_BYTES = 32L << 20;

  private final Schema schema;
  private final int[] keys;
  private final int[] order;
  private final int buckets;
  private transient Map<Integer, Buffer> buffers = Map.of();
  private transient long buffered;

  BucketFn(Schema schema, int[] keys, int[] order, int buckets) {
    this.schema = schema;
    this.keys = keys;
    this.order = order;
    this.buckets = buckets;
  }

  @StartBundle
  public void start() {
    buffers = new HashMap<>();
    buffered = 0;
  }

  @ProcessElement
  public void process(@Element Block block, OutputReceiver<KV<Integer, Block>> out) {
    RowCodec codec = new RowCodec(schema);
    ByteSink body = new ByteSink();
    Consumer<KV<Integer, Block>> receiver = out::output;
    codec.forEach(block, row -> add(row, codec, body, receiver));
    if (buffered > BUFFERED_BYTES) {
      flushAll(receiver);
    }
  }

  @FinishBundle
  public void finish(FinishBundleContext context) {
    GlobalWindow window = GlobalWindow.INSTANCE;
    flushAll(block -> context.output(block, window.maxTimestamp(), window));
  }

  private void add(Tuple row, RowCodec codec, ByteSink body, Consumer<KV<Integer, Block>> out) {
    body.clear();
    SortKey.write(body, row, keys);
    int keyLength = body.size();
    SortKey.write(body, row, order);
    int sortLength = body.size();
    codec.write(body, row);
    long hash = KeyHash.of(body.array(), keyLength);
    Buffer buffer = buffers.computeIfAbsent(KeyHash.bucket(hash, buckets), Buffer::new);
    int before = buffer.records.size();
    RecordCursor.write(buffer.records, hash, keyLength, sortLength, body);
    buffer.count++;
    buffered += buffer.records.size() - before;
    if (buffer.records.size() >= Block.TARGET_BYTES) {
      flush(buffer, out);
    }
  }

  private void flushAll(Consumer<KV<Integer, Block>> out) {
    buffers.values().forEach(buffer -> flush(buffer, out));
    buffers.clear();
  }

  private void flush(Buffer buffer, Consumer<KV<Integer, Block>> out) {
    if (buffer.count > 0) {
      out.accept(KV.of(buffer.bucket, new Block(buffer.records.toByteArray(), buffer.count)));
      buffered -= buffer.records.size();
      buffer.records.clear();
      buffer.count = 0;
    }
  }

  private static final class Buffer {
    private final int bucket;
    private final ByteSink records = new ByteSink();
    private int count;

    Buffer(int bucket) {
      this.bucket = bucket;
    }
  }
}
