package dev.millrace.pipelines.internal.batch;

import dev.millrace.io.delta.internal.DeltaSource;
import dev.millrace.io.files.internal.FileSelection;
import dev.millrace.io.files.internal.FileSource;
import dev.millrace.io.internal.source.Source;
import dev.millrace.transforms.internal.UsageException;
import java.time.LocalDate;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Chooses the reader for an input's location. */
final class Sources {
  private Sources() {}

  static Source open(String location, RunOptions options) {
    Long version = options.getStartingVersion();
    if (DeltaSource.isTable(location)) {
      return new DeltaSource(
          location, version == null ? OptionalLong.empty() : OptionalLong.of(version));
    }
    Integer maxFiles = options.getMaxFilesPerTrigger();
    if (maxFiles != null && maxFiles < 1) {
      throw new UsageException(
          "Cannot use --maxFilesPerTrigger=%d: give 1 or more.".formatted(maxFiles));
    }
    LocalDate from = date("fromDate", options.getFromDate());
    LocalDate to = date("toDate", options.getToDate());
    if (from != null && to != null && from.isAfter(to)) {
      throw new UsageException(
          "--fromDate=%s is after --toDate=%s. Swap them.".formatted(from, to));
    }
    return new FileSource(
        new FileSelection(
            location, options.getFormat(), maxFiles == null ? 0 : maxFiles, from, to));
  }

  private static @Nullable LocalDate date(String flag, @Nullable String text) {
    return text == null ? null : Flags.date(flag, text);
  }
}
