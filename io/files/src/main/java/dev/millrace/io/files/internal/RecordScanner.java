package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.Refusal;
import java.io.IOException;
import java.io.InputStream;

/**
 * Finds the records of a text, with their byte offsets, in bounded memory. The survey and the read
 * use the same scanner, so they cannot disagree on where a record ends.
 */
abstract class RecordScanner {
  static final int MAX_RECORD_BYTES = 16 << 20;

  private static final int FIRST_BUFFER_BYTES = 64 * 1024;

  /** The longest record, and a byte to see that it ends. */
  private static final int MAX_BUFFER_BYTES = MAX_RECORD_BYTES + 1;

  byte[] buffer = new byte[FIRST_BUFFER_BYTES];

  /** The current record is {@code buffer[start, end)}, of the bytes {@code buffer[0, limit)}. */
  int start;

  int end;
  int limit;

  /** Whether the text ends at the limit. */
  boolean exhausted;

  /** Whether even bytes that would pass for UTF-8 are Windows-1252. */
  boolean allWindows1252;

  private final InputStream in;
  private long bufferOffset;

  RecordScanner(InputStream in, long offset) {
    this.in = in;
    bufferOffset = offset;
  }

  /** Whether a byte between records belongs to neither. Is called once for each such byte. */
  abstract boolean skips(byte next);

  /** Returns where the record at {@code start} ends, or -1 if that takes more bytes to tell. */
  abstract int findEnd();

  /** Whether the record just found holds nothing, and does not count. */
  boolean isBlank() {
    return false;
  }

  /** Whether more bytes could still make the record longer. */
  boolean isOpenEnded() {
    return end == limit && exhausted;
  }

  /** Is called at the end of the text, to refuse one that ends too early. */
  void checkEnd() {}

  final boolean next() throws IOException {
    start = end;
    while (true) {
      while (start < limit && skips(buffer[start])) {
        start++;
      }
      int found = start < limit ? findEnd() : -1;
      if (found >= 0) {
        end = found;
        if (!isBlank()) {
          return true;
        }
        start = end;
      } else if (exhausted) {
        end = start;
        return false;
      } else {
        fill();
      }
    }
  }

  final long startOffset() {
    return bufferOffset + start;
  }

  final long endOffset() {
    return bufferOffset + end;
  }

  final String text() {
    return decode(start, end);
  }

  final String decode(int from, int to) {
    return allWindows1252
        ? new String(buffer, from, to - from, Encodings.WINDOWS_1252)
        : Encodings.decode(buffer, from, to - from);
  }

  static boolean isLineEnd(byte next) {
    return next == '\n' || next == '\r';
  }

  /** Returns the first line end from a position on; -1 if that takes more bytes. */
  final int lineEnd(int from) {
    byte[] bytes = buffer;
    int stop = limit;
    for (int i = from; i < stop; i++) {
      if (isLineEnd(bytes[i])) {
        return i;
      }
    }
    return exhausted ? stop : -1;
  }

  private void fill() throws IOException {
    if (limit - start >= MAX_BUFFER_BYTES) {
      throw new Refusal(
          "the record at byte %d is longer than 16 MiB".formatted(startOffset()),
          "Close any open quote there, check the line ends, or shorten the record.");
    }
    int kept = limit - start;
    byte[] target = kept < buffer.length ? buffer : new byte[Math.min(MAX_BUFFER_BYTES, kept * 4)];
    System.arraycopy(buffer, start, target, 0, kept);
    buffer = target;
    bufferOffset += start;
    start = 0;
    limit = kept + in.readNBytes(buffer, kept, buffer.length - kept);
    exhausted = limit < buffer.length;
  }
}
