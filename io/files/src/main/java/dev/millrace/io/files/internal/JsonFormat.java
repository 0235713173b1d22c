package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.JsonValues;
import dev.millrace.io.internal.json.Debezium;
import dev.millrace.io.internal.source.Contract;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/**
 * A JSON file.
 *
 * @param lines whether each record has its own line
 * @param debezium whether the records are change events
 */
record JsonFormat(boolean lines, boolean debezium, long dataStart) implements TextFormat {
  private static final int SAMPLE_RECORDS = 20;
  private static final int SAMPLE_TOMBSTONES = 100_000;

  /** The head is the text from {@code start} on, a character for each byte. */
  static JsonFormat sniff(TextFile file, String head, int start, FileFormat given)
      throws IOException {
    String text = head.stripLeading();
    boolean lines = !text.startsWith("[") && (!text.startsWith("{") || hasLines(text));
    JsonFormat plain = new JsonFormat(lines, false, start);
    return new JsonFormat(lines, given == FileFormat.DEBEZIUM || plain.holdsEvents(file), start);
  }

  /** An indented object's first line is its brace, or goes on with an indented line. */
  private static boolean hasLines(String text) {
    List<String> first =
        text.lines().filter(line -> !line.isBlank()).limit(SAMPLE_RECORDS).toList();
    return (first.size() == 1 && !first.get(0).contains("}{"))
        || first.stream().anyMatch(line -> line.startsWith("{") && isWholeLine(line.strip()))
        || first.stream().allMatch(line -> line.startsWith("{") && line.contains("\t"));
  }

  private static boolean isWholeLine(String line) {
    return JsonValues.tryParse(line) != null || line.endsWith("\tnull");
  }

  @Override
  public DecimalMark decimalMark() {
    return DecimalMark.UNKNOWN;
  }

  @Override
  public Cursor open(InputStream in, long offset, Contract contract) {
    return new JsonCursor(scanner(in, offset), contract, debezium ? new Debezium(contract) : null);
  }

  private RecordScanner scanner(InputStream in, long offset) {
    return lines ? new LineScanner(in, offset) : new DocumentScanner(in, offset);
  }

  private boolean holdsEvents(TextFile file) throws IOException {
    int tombstones = 0;
    int records = 0;
    try (InputStream in = file.open(dataStart)) {
      RecordScanner scanner = scanner(in, dataStart);
      while (records < SAMPLE_RECORDS + Math.min(tombstones, SAMPLE_TOMBSTONES) && scanner.next()) {
        JsonMessage message = JsonMessage.of(scanner);
        if (message != null && Debezium.isEvent(message.value())) {
          return true;
        }
        records++;
        tombstones += message != null && Debezium.isTombstone(message.value()) ? 1 : 0;
      }
    }
    return records > 0 && records == tombstones;
  }
}
