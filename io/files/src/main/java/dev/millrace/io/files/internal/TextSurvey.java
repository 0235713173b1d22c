package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.io.internal.coerce.Refusal;
import dev.millrace.io.internal.coerce.SchemaSurvey;
import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.beam.sdk.schemas.Schema;

/** Passes once over a text file's new records. */
final class TextSurvey {
  private static final Pattern BINARY =
      Pattern.compile(
          "PK\\x03\\x04|\\xD0\\xCF\\x11\\xE0|%PDF-|BZh\\d1AY|\\xFD7zXZ|\\x89PNG|Obj\\x01|PAR1\\x15");
  private static final String BYTE_ORDER_MARK = new String("\uFEFF".getBytes(UTF_8), ISO_8859_1);
  private static final int BINARY_SAMPLE = 1024;

  private final TextFile file;
  private final Contract contract;
  private final long splitBytes;
  private final Consumer<String> warn;

  TextSurvey(TextFile file, Contract contract, long splitBytes, Consumer<String> warn) {
    this.file = file;
    this.contract = contract;
    this.splitBytes = file.seekable() ? splitBytes : Long.MAX_VALUE;
    this.warn = warn;
  }

  Contents survey(FileFormat given, FileMark.Resume from) throws IOException {
    TextFormat format = sniff(given);
    long offset = Math.max(from.offset(), format.dataStart());
    SchemaSurvey survey = new SchemaSurvey(contract, format.decimalMark());
    try (InputStream in = file.open(offset)) {
      TextFormat.Cursor cursor = file.cursor(format, in, offset, contract);
      Runnable surveyor = cursor.surveyor(survey);
      if (cursor.showsAllColumns()) {
        SchemaSurvey.checkRequired(contract, survey.columns().getFieldNames());
      }
      List<Split> splits = new ArrayList<>();
      FileMark.Resume resume = scan(format, cursor, surveyor, from, splits);
      cursor.finish(warning -> warn.accept(file.path() + ": " + warning));
      Schema columns = survey.columns();
      if (cursor.showsAllColumns() && from.rows() == 0 && from.takenLength() == 0) {
        SchemaSurvey.checkRequired(contract, columns.getFieldNames());
      }
      return new Contents(columns, splits, resume);
    }
  }

  private FileMark.Resume scan(
      TextFormat format,
      TextFormat.Cursor cursor,
      Runnable surveyor,
      FileMark.Resume from,
      List<Split> splits)
      throws IOException {
    RecordScanner scanner = cursor.scanner();
    long rows = from.rows();
    long splitOffset = scanner.startOffset();
    long rowsBefore = rows;
    FileMark.Resume lastLine = null;
    Repeats repeats = file.compression() == Compression.NONE ? null : new Repeats();
    while (lastLine == null && scanner.next()) {
      long length = scanner.endOffset() - scanner.startOffset();
      boolean cutOff = cursor.isCutOff();
      if ((cutOff || scanner.isOpenEnded()) && isGrowing()) {
        long taken = rows == from.rows() ? from.takenLength() : 0;
        lastLine = new FileMark.Resume(scanner.startOffset(), rows, taken);
        break;
      }
      if (cutOff) {
        throw new Refusal(
            "it is truncated: it ends in the middle of row %d".formatted(rows + 1),
            "Deliver the whole file again, or end it with a line break if it is whole.");
      }
      if (scanner.isOpenEnded()) {
        lastLine = new FileMark.Resume(scanner.startOffset(), rows, length);
      }
      if (rows++ == from.rows() && wasTaken(from, length)) {
        splitOffset = scanner.endOffset();
        rowsBefore = rows;
        continue;
      }
      if (repeats != null) {
        repeats.add(scanner);
      }
      surveyor.run();
      if (scanner.endOffset() - splitOffset >= splitBytes) {
        splits.add(split(format, splitOffset, scanner, rowsBefore, rows));
        splitOffset = scanner.endOffset();
        rowsBefore = rows;
      }
    }
    scanner.checkEnd();
    if (rows > rowsBefore) {
      splits.add(split(format, splitOffset, scanner, rowsBefore, rows));
    }
    if (lastLine != null) {
      return lastLine;
    }
    // With no record yet, even the header may be unfinished.
    return rows == 0 ? FileMark.Resume.START : new FileMark.Resume(scanner.endOffset(), rows, 0);
  }

  private Split split(TextFormat format, long offset, RecordScanner last, long before, long rows) {
    return new TextSplit(file, format, offset, last.endOffset() - offset, before, rows - before);
  }

  /** Whether the first record is the earlier read's last line, which has gained only a line end. */
  private boolean wasTaken(FileMark.Resume from, long length) {
    if (from.takenLength() > 0 && from.takenLength() != length) {
      warn.accept(
          "Row %d of %s was unfinished when it was read, and is read again in full."
              .formatted(from.rows() + 1, file.path()));
    }
    return from.takenLength() == length;
  }

  private boolean isGrowing() throws IOException {
    return Storage.stat(file.path()).filter(now -> now.size() > file.size()).isPresent();
  }

  private TextFormat sniff(FileFormat given) throws IOException {
    byte[] bytes = file.head();
    String head = new String(bytes, ISO_8859_1);
    long controls = head.chars().limit(BINARY_SAMPLE).filter(next -> next < '\t').count();
    if (BINARY.matcher(head).lookingAt() || controls > BINARY_SAMPLE / 64) {
      throw new Refusal(
          "it is not CSV, JSON or Parquet",
          "Export a workbook as CSV, unpack an archive, or move the file away.");
    }
    if (!Encodings.isUtf8(bytes)) {
      warn.accept("%s is not UTF-8, and is read as Windows-1252.".formatted(file.path()));
    }
    int start = 0;
    while (head.startsWith(BYTE_ORDER_MARK, start)) {
      start += BYTE_ORDER_MARK.length();
    }
    String text = head.substring(start);
    return switch (given == FileFormat.AUTO ? byContent(text.stripLeading()) : given) {
      case JSON, DEBEZIUM -> JsonFormat.sniff(file, text, start, given);
      case TSV -> new CsvSniffer(file, contract).sniff(head, start, "\t,;|", warn);
      default -> new CsvSniffer(file, contract).sniff(head, start, ",;\t|", warn);
    };
  }

  private static FileFormat byContent(String text) {
    boolean json = text.startsWith("{") || text.startsWith("[") || text.matches("(?s)null(\\s.*)?");
    return json ? FileFormat.JSON : FileFormat.CSV;
  }
}
