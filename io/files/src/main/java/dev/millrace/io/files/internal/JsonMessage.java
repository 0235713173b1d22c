package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.io.internal.coerce.JsonValues;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A parsed record of a JSON file. Kafka's console consumer prints a key and a tab before it. */
record JsonMessage(@Nullable Object key, @Nullable Object value) {
  /** Parses a scanner's record; null if it is not JSON. */
  static @Nullable JsonMessage of(RecordScanner record) {
    JsonMessage message =
        record.allWindows1252
            ? null
            : parse(null, record.buffer, record.start, record.end - record.start);
    if (message != null) {
      return message;
    }
    // The bytes may be Windows-1252, or start with the byte-order mark of a file that was appended.
    String text = record.text().replaceFirst("^\uFEFF", "");
    message = parse(null, text);
    int tab = text.indexOf('\t');
    if (message != null || tab < 0) {
      return message;
    }
    JsonMessage key = parse(null, text.substring(0, tab));
    return key == null ? null : parse(key.value(), text.substring(tab + 1));
  }

  private static @Nullable JsonMessage parse(@Nullable Object key, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return parse(key, bytes, 0, bytes.length);
  }

  private static @Nullable JsonMessage parse(
      @Nullable Object key, byte[] bytes, int start, int length) {
    try {
      return new JsonMessage(key, JsonValues.parse(bytes, start, length));
    } catch (IOException e) {

      return null;
    }
  }
}
