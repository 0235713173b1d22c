package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.Refusal;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.CRC32C;

/**
 * Refuses compressed text that repeats a few rows without end. Its ratio alone does not tell: gzip
 * packs a repeated row no tighter than zstd packs honest Debezium events.
 */
final class Repeats {
  private static final int WINDOW_ROWS = 1_000_000;
  private static final int ENOUGH_DIFFERENT = 1000;

  private final Set<Long> different = new HashSet<>();
  private int rows;

  void add(RecordScanner record) {
    if (different.size() < ENOUGH_DIFFERENT) {
      CRC32C checksum = new CRC32C();
      checksum.update(record.buffer, record.start, record.end - record.start);
      different.add(checksum.getValue());
    }
    if (++rows == WINDOW_ROWS) {
      if (different.size() < ENOUGH_DIFFERENT) {
        throw new Refusal(
            "it expands to 1,000,000 rows of which fewer than 1,000 differ",
            "If that is right, deliver it unpacked.");
      }
      different.clear();
      rows = 0;
    }
  }
}
