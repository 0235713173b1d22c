package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.Block;
import dev.millrace.transforms.internal.pack.ByteSink;
import dev.millrace.transforms.internal.pack.RowCodec;
import dev.millrace.transforms.internal.pack.Stage;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.Arrays;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/**
 * Packs rows as shuffle records, in blocks that each hold keys of one bucket: their channel. The
 * blocks are compressed, since every runner copies them several times, and Direct keeps them all.
 */
final class Bucketing implements Stage.Run {
  /** With thousands of buckets, blocks leave before they are full rather than fill the heap. */
  private static final long BUFFERED_BYTES = 32L << 20;

  private final RowCodec codec;
  private final int[] keys;
  private final int[] order;
  private final Stage.Results out;
  private final ByteSink body = new ByteSink();
  private final @Nullable ByteSink[] buffers;
  private final int[] counts;
  private long buffered;
  private byte[] compressed = new byte[0];

  Bucketing(Schema schema, int[] keys, int[] order, int buckets, Stage.Results out) {
    this.codec = new RowCodec(schema);
    this.keys = keys;
    this.order = order;
    this.out = out;
    buffers = new ByteSink[buckets];
    counts = new int[buckets];
  }

  @Override
  public void accept(Tuple row) throws IOException {
    body.clear();
    SortKey.write(body, row, keys);
    int keyLength = body.size();
    SortKey.write(body, row, order);
    int sortLength = body.size();
    codec.write(body, row);
    long hash = KeyHash.of(body.array(), keyLength);
    int bucket = KeyHash.bucket(hash, buffers.length);
    ByteSink buffer = buffers[bucket];
    if (buffer == null) {
      buffer = new ByteSink();
      buffers[bucket] = buffer;
    }
    buffered -= buffer.size();
    RecordCursor.write(buffer, hash, keyLength, sortLength, body);
    buffered += buffer.size();
    counts[bucket]++;
    if (buffer.size() >= Block.TARGET_BYTES) {
      flush(bucket, buffer);
    } else if (buffered > BUFFERED_BYTES) {
      finish();
    }
  }

  @Override
  public void finish() throws IOException {
    for (int bucket = 0; bucket < buffers.length; bucket++) {
      ByteSink buffer = buffers[bucket];
      if (buffer != null && counts[bucket] > 0) {
        flush(bucket, buffer);
      }
      buffers[bucket] = null;
    }
  }

  private void flush(int bucket, ByteSink buffer) throws IOException {
    int room = Snappy.maxCompressedLength(buffer.size());
    if (compressed.length < room) {
      compressed = new byte[room + room / 8];
    }
    int size = Snappy.compress(buffer.array(), 0, buffer.size(), compressed, 0);
    out.emit(bucket, new Block(Arrays.copyOf(compressed, size), counts[bucket]));
    buffered -= buffer.size();
    buffer.clear();
    counts[bucket] = 0;
  }
}
