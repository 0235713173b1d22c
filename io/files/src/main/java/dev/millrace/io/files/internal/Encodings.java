package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.io.internal.coerce.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Finds a text's encoding, and decodes it. */
final class Encodings {
  static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final int SAMPLE_BYTES = 512;
  private static final int CHUNK_CHARS = 32 * 1024;
  private static final int STRAYS_PER_ACCIDENT = 4;

  private Encodings() {}

  /** Returns the name of a UTF-16 or UTF-32 encoding; null if ASCII takes one byte a character. */
  static @Nullable String wide(byte[] head) {
    String mark = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
    if (mark.equals("fffe0000") || mark.equals("0000feff")) {
      return mark.startsWith("ff") ? "UTF-32LE" : "UTF-32BE";
    }
    if (mark.startsWith("fffe") || mark.startsWith("feff")) {
      return mark.startsWith("ff") ? "UTF-16LE" : "UTF-16BE";
    }
    int length = Math.min(head.length, SAMPLE_BYTES);
    int[] zeros = new int[2];
    for (int i = 0; i < length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) <= length / 4) {
      return null;
    }
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  }

  /** Decodes UTF-8. Bytes that are not UTF-8 are Windows-1252, so a file may mix the two. */
  static String decode(byte[] bytes, int start, int length) {
    String text = new String(bytes, start, length, UTF_8);
    if (text.indexOf('\uFFFD') < 0) {
      return text;
    }
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes, start, length);
    CharBuffer out = CharBuffer.allocate(length);
    while (decoder.decode(in, out, true).isError()) {
      out.put(new String(new byte[] {in.get()}, WINDOWS_1252));
    }
    return out.flip().toString();
  }

  /** Whether the start of a text, which may end inside a character, is UTF-8. */
  static boolean isUtf8(byte[] head) {
    return !UTF_8
        .newDecoder()
        .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), false)
        .isError();
  }

  /**
   * Whether so little of a text's start is UTF-8 that this is so by accident: in Windows-1252, an ß
   * before an ellipsis is.
   */
  static boolean isAllWindows1252(byte[] head) {
    if (isUtf8(head)) {
      return false;
    }
    String text = new String(head, UTF_8);
    long strays = text.chars().filter(next -> next == '\uFFFD').count();
    long fitting = text.chars().filter(next -> next > Byte.MAX_VALUE).count() - strays;
    return strays >= STRAYS_PER_ACCIDENT * fitting;
  }

  static InputStream toUtf8(InputStream in, String encoding) {
    return new Transcoded(new InputStreamReader(in, Charset.forName(encoding).newDecoder()));
  }

  private static final class Transcoded extends BlockStream {
    private final Reader reader;
    private final char[] chars = new char[CHUNK_CHARS + 1];
    private ByteBuffer pending = ByteBuffer.allocate(0);

    Transcoded(Reader reader) {
      this.reader = reader;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (!pending.hasRemaining() && !refill()) {
        return -1;
      }
      int count = Math.min(length, pending.remaining());
      pending.get(into, offset, count);
      return count;
    }

    private boolean refill() throws IOException {
      try {
        int count = reader.read(chars, 0, CHUNK_CHARS);
        if (count < 0) {
          return false;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          count += Math.max(0, reader.read(chars, count, 1));
        }
        pending = ByteBuffer.wrap(new String(chars, 0, count).getBytes(UTF_8));
        return true;
      } catch (CharacterCodingException e) {
        throw new Refusal("its Unicode text is truncated or damaged", "Deliver the file again.");
      }
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
