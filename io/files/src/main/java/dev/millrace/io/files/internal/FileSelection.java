package dev.millrace.io.files.internal;

import dev.millrace.transforms.internal.UsageException;
import java.io.Serializable;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * Which files to read.
 *
 * @param input a file, a folder or a glob
 * @param format csv, tsv, json, jsonl, debezium or parquet; null to go by extension and content
 * @param maxFiles how many files a batch takes; 0 for all
 * @param fromDate the first dated folder to read
 * @param toDate the last dated folder to read
 */
public record FileSelection(
    String input,
    @Nullable String format,
    int maxFiles,
    @Nullable LocalDate fromDate,
    @Nullable LocalDate toDate)
    implements Serializable {

  public FileSelection {
    FileFormat.named(format);
    if (input.isBlank()) {
      throw new UsageException("The input is empty: name a file, a folder or a glob.");
    }
    if (maxFiles < 0) {
      throw new UsageException("--maxFilesPerTrigger cannot be negative, but is " + maxFiles + ".");
    }
    if (fromDate != null && toDate != null && fromDate.isAfter(toDate)) {
      throw new UsageException("--fromDate=%s is after --toDate=%s.".formatted(fromDate, toDate));
    }
  }
}
