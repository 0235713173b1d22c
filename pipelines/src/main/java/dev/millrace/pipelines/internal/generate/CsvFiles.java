package dev.millrace.pipelines.internal.generate;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Writes generated CSV. A file appears whole, so a running pipeline never sees half of one. */
public final class CsvFiles {
  private CsvFiles() {}

  public static void write(Path file, List<String> header, Consumer<CsvWriter> rows)
      throws IOException {
    Storage.replace(
        Storage.locate(file.toString()),
        out -> {
          try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out)) {
            rows.accept(csv.writeRecord(header));
          }
        });
  }
}
