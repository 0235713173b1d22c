package dev.millrace.io.files.internal;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.millrace.io.internal.coerce.Refusal;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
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
  private static final long MAX_RATIO = 500;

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
    InputStream raw = new FileRange(file, 0, size);
    try {
      return switch (this) {
        case NONE -> raw;
        case GZIP -> new Expanded(new GZIPInputStream(raw, BUFFER_BYTES), size);
        case ZSTD -> new Expanded(new ZstdInputStreamNoFinalizer(raw), size);
      };
    } catch (EOFException | ZipException e) {
      raw.close();
      throw damaged();
    }
  }

  private static Refusal damaged() {
    return new Refusal("its compressed data is truncated or damaged", "Deliver the file again.");
  }

  private static final class Expanded extends BlockStream {
    private final InputStream content;
    private long allowed;

    Expanded(InputStream content, long compressedBytes) {
      this.content = content;
      allowed = Math.max(ALWAYS_ALLOWED_BYTES, compressedBytes * MAX_RATIO);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count;
      try {
        count = content.read(into, offset, length);
      } catch (EOFException | ZipException | ZstdIOException e) {
        throw damaged();
      }
      allowed -= Math.max(count, 0);
      if (allowed < 0) {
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
