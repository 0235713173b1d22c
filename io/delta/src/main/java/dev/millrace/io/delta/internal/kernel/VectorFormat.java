package dev.millrace.io.delta.internal.kernel;

import io.delta.kernel.internal.deletionvectors.Base85Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.UUID;
import org.roaringbitmap.IntConsumer;
import org.roaringbitmap.RoaringBitmap;

/** The encodings of deletion vectors: sets of row indexes, and Z85 text. */
public final class VectorFormat {
  private static final int PORTABLE_MAGIC = 1681511377;
  private static final int NATIVE_MAGIC = 1681511376;

  private static final int HEADER_BYTES = Integer.BYTES + Long.BYTES + Integer.BYTES;

  private VectorFormat() {}

  public static BitSet decode(byte[] bytes) throws IOException {
    try {
      return decode(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
    } catch (IOException | RuntimeException e) {
      throw new IOException("A deletion vector is damaged, or is for a file of over 2^31 rows", e);
    }
  }

  private static BitSet decode(ByteBuffer in) throws IOException {
    int magic = in.getInt();
    if (magic != PORTABLE_MAGIC && magic != NATIVE_MAGIC) {
      throw new IOException("Unknown format " + magic);
    }
    boolean portable = magic == PORTABLE_MAGIC;
    long bitmaps = portable ? in.getLong() : in.getInt();
    BitSet rows = new BitSet();
    if (bitmaps == 0) {
      return rows;
    }
    // The bitmap follows its key or, in the older format, its size.
    int prefix = in.getInt();
    if (bitmaps != 1 || (portable && prefix != 0)) {
      throw new IOException("Not a single bitmap of the first rows");
    }
    RoaringBitmap bitmap = new RoaringBitmap();
    bitmap.deserialize(in);
    bitmap.forEach((IntConsumer) rows::set);
    return rows;
  }

  /** Writes an array of one 32-bit bitmap, whose key is 0. */
  public static byte[] encode(BitSet rows) {
    RoaringBitmap bitmap = RoaringBitmap.bitmapOf(rows.stream().toArray());
    bitmap.runOptimize();
    ByteBuffer bytes =
        ByteBuffer.allocate(HEADER_BYTES + bitmap.serializedSizeInBytes())
            .order(ByteOrder.LITTLE_ENDIAN);
    bitmap.serialize(bytes.putInt(PORTABLE_MAGIC).putLong(1).putInt(0));
    return bytes.array();
  }

  public static byte[] inlineBytes(String text, int size) {
    return Base85Codec.decodeBytes(text, size);
  }

  public static String idText(UUID id) {
    return Base85Codec.encodeUUID(id);
  }

  public static UUID id(String text) {
    return Base85Codec.decodeUUID(text);
  }
}
