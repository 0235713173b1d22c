package dev.millrace.io.internal.parquet;

import com.github.luben.zstd.Zstd;
import io.airlift.compress.lz4.Lz4Decompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.xerial.snappy.Snappy;

/** Parquet's page codecs, called without Hadoop. */
final class Compression {
  private Compression() {}

  static BytesInput snappy(byte[] bytes, int length) throws IOException {
    byte[] compressed = new byte[Snappy.maxCompressedLength(length)];
    int size = Snappy.compress(bytes, 0, length, compressed, 0);
    return BytesInput.from(Arrays.copyOf(compressed, size));
  }

  static boolean canRead(CompressionCodecName codec) {
    return codec != CompressionCodecName.BROTLI && codec != CompressionCodecName.LZO;
  }

  /** Decompresses the input from an offset on, which must give exactly {@code size} bytes. */
  static byte[] decompress(CompressionCodecName codec, byte[] input, int offset, int size)
      throws IOException {
    // The native codecs do not check their bounds.
    Objects.checkIndex(offset, input.length + 1);
    byte[] output = new byte[size];
    int length = input.length - offset;
    if (size == 0) {
      return output;
    }
    long found =
        switch (codec) {
          case UNCOMPRESSED -> {
            System.arraycopy(input, offset, output, 0, Math.min(size, length));
            yield length;
          }
          // The native code does not check that the output is large enough.
          case SNAPPY ->
              Snappy.uncompressedLength(input, offset, length) == size
                  ? Snappy.uncompress(input, offset, length, output, 0)
                  : -1;
          case ZSTD -> Zstd.decompressByteArray(output, 0, size, input, offset, length);
          case GZIP -> gunzip(new ByteArrayInputStream(input, offset, length), output);
          case LZ4_RAW -> new Lz4Decompressor().decompress(input, offset, length, output, 0, size);
          case LZ4 -> hadoopLz4(input, offset, output);
          case BROTLI, LZO -> throw new IOException("its codec " + codec + " is not supported");
        };
    if (found != size) {
      throw new IOException("a page does not have the size that its header gives");
    }
    return output;
  }

  private static int gunzip(InputStream compressed, byte[] output) throws IOException {
    try (InputStream in = new GZIPInputStream(compressed)) {
      return in.readNBytes(output, 0, output.length);
    }
  }

  /** Hadoop frames LZ4 as blocks: an uncompressed size, then sized pieces that add up to it. */
  private static int hadoopLz4(byte[] bytes, int offset, byte[] output) {
    ByteBuffer input = ByteBuffer.wrap(bytes).position(offset);
    int size = 0;
    while (size < output.length) {
      int blockEnd = size + input.getInt();
      while (size < blockEnd) {
        int length = input.getInt();
        size +=
            new Lz4Decompressor()
                .decompress(bytes, input.position(), length, output, size, output.length - size);
        input.position(input.position() + length);
      }
    }
    return size;
  }
}
