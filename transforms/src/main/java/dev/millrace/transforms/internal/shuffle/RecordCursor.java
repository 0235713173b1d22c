package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.ByteSink;
import dev.millrace.transforms.internal.pack.ByteSource;
import dev.millrace.transforms.internal.pack.RowCodec;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.Arrays;

/**
 * Points at one shuffle record, which can be sorted without decoding its row. A record is the key's
 * hash, three lengths, the key and the order columns as a {@link SortKey}, and the row.
 */
final class RecordCursor {
  private byte[] bytes = new byte[0];
  private int start;
  private long hash;
  private int keyStart;
  private int keyEnd;
  private int rowStart;
  private int end;

  static void write(ByteSink out, long hash, int keyLength, int sortLength, ByteSink body) {
    out.writeLong(hash);
    out.writeVarLong(keyLength);
    out.writeVarLong(sortLength);
    out.writeVarLong(body.size());
    out.write(body.array(), 0, body.size());
  }

  RecordCursor moveTo(byte[] newBytes, int offset) {
    ByteSource in = new ByteSource(newBytes, offset);
    bytes = newBytes;
    start = offset;
    hash = in.readLong();
    int keyLength = in.readVarInt();
    int sortLength = in.readVarInt();
    int bodyLength = in.readVarInt();
    keyStart = in.position();
    keyEnd = keyStart + keyLength;
    rowStart = keyStart + sortLength;
    end = keyStart + bodyLength;
    return this;
  }

  RecordCursor moveTo(RecordCursor other) {
    return moveTo(other.bytes, other.start);
  }

  long hash() {
    return hash;
  }

  byte[] bytes() {
    return bytes;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  Tuple row(RowCodec codec) {
    return codec.read(new ByteSource(bytes, rowStart));
  }

  boolean hasSameKey(RecordCursor other) {
    return hash == other.hash
        && Arrays.equals(bytes, keyStart, keyEnd, other.bytes, other.keyStart, other.keyEnd);
  }

  int compare(RecordCursor other) {
    return hash != other.hash
        ? Long.compare(hash, other.hash)
        : Arrays.compareUnsigned(
            bytes, keyStart, rowStart, other.bytes, other.keyStart, other.rowStart);
  }
}
