package dev.millrace.io.files.internal;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.millrace.io.internal.coerce.Refusal;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** What may be wrapped around a text file. It is known by its first bytes, not by its name. */
enum Compression {
  NONE,
  GZIP,
  ZSTD;

  private static final int BUFFER_BYTES = 64 * 1024;
  private static final long ALWAYS_ALLOWED_BYTES = 256L << 20;
  static final long MAX_RATIO = 500;

  static Compression of(byte[] head) {
    String magic = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
    if (magic.startsWith("1f8b")) {
      return GZIP;
    }
    // The second is a skippable frame, with which parallel compressors start.
    return magic.equals("28b52ffd") || magic.equals("502a4d18") ? ZSTD : NONE;
  }

  /** Opens the content of a file's first bytes. */
  InputStream open(String file, long size) throws IOException {
    FileRange raw = new FileRange(file, 0, size);
    try {
      return switch (this) {
        case NONE -> raw;
        case GZIP -> new Expanded(new WholeGzip(raw, file, size), raw);
        case ZSTD -> new Expanded(new ZstdInputStreamNoFinalizer(raw), raw);
      };
    } catch (EOFException | ZipException e) {
      raw.close();
      throw damaged();
    }
  }

  private static Refusal damaged() {
    return new Refusal("its compressed data is truncated or damaged", "Deliver the file again.");
  }

  /** The JDK takes a member whose header is cut or damaged for the end, and drops what follows. */
  private static final class WholeGzip extends GZIPInputStream {
    private final String file;
    private final long size;
    private int lastChecksum;

    WholeGzip(InputStream raw, String file, long size) throws IOException {
      super(raw, BUFFER_BYTES);
      this.file = file;
      this.size = size;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = super.read(into, offset, length);
      if (count > 0) {
        lastChecksum = (int) crc.getValue();
      } else if (count < 0) {
        try (InputStream tail = new FileRange(file, size - Long.BYTES, size)) {
          // Zeros are the trailer of an empty member, or padding.
          long trailer = Long.reverseBytes(ByteBuffer.wrap(tail.readAllBytes()).getLong());
          if (trailer != 0 && (int) trailer != lastChecksum) {
            throw damaged();
          }
        }
      }
      return count;
    }
  }

  private static final class Expanded extends BlockStream {
    private final InputStream content;
    private final FileRange packed;
    private long expanded;

    Expanded(InputStream content, FileRange packed) {
      this.content = content;
      this.packed = packed;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count;
      try {
        count = content.read(into, offset, length);
      } catch (EOFException | ZipException | ZstdIOException e) {
        throw damaged();
      }
      expanded += Math.max(count, 0);
      if (expanded > Math.max(ALWAYS_ALLOWED_BYTES, packed.bytesRead() * MAX_RATIO)) {
        throw new Refusal(
            "it expands to more than 500 times its size", "If that is right, deliver it unpacked.");
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      content.close();
    }
  }
}
