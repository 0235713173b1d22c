package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.delta.internal.log.LogEntry;
import dev.millrace.io.delta.internal.log.LogFiles;
import dev.millrace.io.delta.internal.log.NewEntry;
import dev.millrace.io.internal.parquet.ParquetFormatException;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * Deletes what a table's folder still holds of rows that its latest version has lost: data files,
 * and the least and greatest values that the log keeps of them. It can be repeated after a crash.
 */
public final class Purge {
  /** A data file is written in one go, so one that is incomplete for this long is a dead one. */
  private static final Duration WRITING = Duration.ofSeconds(5);

  private Purge() {}

  /** Leaves only the latest version of a table that nobody else is writing. */
  public static void history(String location) throws IOException {
    long version = checkpoint(location);
    for (FileInfo file : LogFiles.list(location)) {
      if (LogFiles.version(file) < version) {
        Storage.delete(file.path());
      }
    }
    Storage.deleteTemporary(LogFiles.folder(location), Duration.ZERO);
    Storage.deleteAll(Storage.child(location, "_change_data"));
    Vacuum.run(location, Duration.ZERO);
  }

  /**
   * Purges some rows of a table to which others are appending. Their staged files stay. So do the
   * entries and checkpoints of the log, which they may be reading, and without which a slow writer
   * would find an old version free.
   *
   * @param test is given rows with all of the table's columns
   */
  public static void shared(TableSnapshot table, Predicate<Tuple> test) throws IOException {
    String location = table.location();
    for (FileInfo file : Vacuum.expired(location, Duration.ZERO)) {
      if (file.name().endsWith(".parquet") && mayHold(table, file, test)) {
        Storage.delete(file.path());
      }
    }
    long version = checkpoint(location);
    for (FileInfo file : LogFiles.list(location)) {
      if (LogFiles.version(file) < version) {
        if (LogFiles.isCommit(file)) {
          LogEntry.dropStatisticsOfMissingFiles(location, LogFiles.version(file));
        } else if (LogFiles.isCheckpoint(file)) {
          Checkpoints.dropStatistics(file.path());
        } else {
          Storage.delete(file.path());
        }
      }
    }
    Storage.deleteTemporary(LogFiles.folder(location), WRITING);
  }

  /** Commits a version that changes nothing, so that neither it nor its checkpoint has a past. */
  private static long checkpoint(String location) throws IOException {
    long version;
    NewEntry entry = new NewEntry();
    entry
        .info(UUID.randomUUID().toString())
        .put("operation", "PURGE")
        .putObject("operationParameters");
    do {
      TableSnapshot latest = TableSnapshot.require(location, OptionalLong.empty());
      latest.checkWritable();
      version = latest.version() + 1;
    } while (!entry.commit(location, version));
    Checkpoints.store(TableSnapshot.require(location, OptionalLong.of(version)), Long.MAX_VALUE);
    return version;
  }

  private static boolean mayHold(TableSnapshot table, FileInfo file, Predicate<Tuple> test)
      throws IOException {
    String path = file.path().substring(table.location().length() + 1).replace("%", "%25");
    DataFile data = new DataFile(path, Map.of(), file.size(), file.modifiedMillis(), null, null);
    try {
      return !PickedRows.pick(table.projection(table.schema()), data, test).isEmpty();
    } catch (ParquetFormatException incomplete) {
      long left = file.modifiedMillis() + WRITING.toMillis() - System.currentTimeMillis();
      LockSupport.parkNanos(Duration.ofMillis(left).toNanos());
      Optional<FileInfo> now = Storage.stat(file.path());
      return now.isPresent() && (left <= 0 || mayHold(table, now.get(), test));
    }
  }
}
