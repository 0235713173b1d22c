package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.Refusal;
import dev.millrace.io.internal.source.Contract;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The first {@code size} bytes of a file as text: unpacked, and in UTF-8 unless it has one byte a
 * character. Every offset in a text file counts in this text.
 */
record TextFile(
    String path,
    long size,
    Compression compression,
    @Nullable String wideEncoding,
    boolean allWindows1252)
    implements Serializable {
  private static final int MAGIC_BYTES = 512;
  private static final int HEAD_BYTES = 1 << 20;

  static TextFile of(String path, long size) throws IOException {
    Compression compression;
    try (InputStream raw = new FileRange(path, 0, size)) {
      compression = Compression.of(raw.readNBytes(MAGIC_BYTES));
    }
    try (InputStream content = compression.open(path, size)) {
      byte[] head = content.readNBytes(HEAD_BYTES);
      String wide = Encodings.wide(head);
      return new TextFile(
          path, size, compression, wide, wide == null && Encodings.isAllWindows1252(head));
    }
  }

  /** Whether an offset can be reached without reading all before it. */
  boolean seekable() {
    return compression == Compression.NONE && wideEncoding == null;
  }

  InputStream open(long offset) throws IOException {
    if (seekable()) {
      return new FileRange(path, offset, size);
    }
    InputStream content = compression.open(path, size);
    InputStream text = wideEncoding == null ? content : Encodings.toUtf8(content, wideEncoding);
    try {
      text.skipNBytes(offset);
      return text;
    } catch (IOException | Refusal e) {
      text.close();
      throw e;
    }
  }

  /** Makes sense of the text that {@link #open} gave for an offset. */
  TextFormat.Cursor cursor(TextFormat format, InputStream in, long offset, Contract contract) {
    TextFormat.Cursor cursor = format.open(in, offset, contract);
    cursor.scanner().allWindows1252 = allWindows1252;
    return cursor;
  }

  /** Returns the first mebibyte. */
  byte[] head() throws IOException {
    try (InputStream text = open(0)) {
      return text.readNBytes(HEAD_BYTES);
    }
  }
}
