package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.delta.internal.log.DeletionVector;
import dev.millrace.io.delta.internal.log.LogEntry;
import dev.millrace.io.delta.internal.log.LogFiles;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Deletes the files that a table no longer needs, and those that failed writes left behind. */
public final class Vacuum {
  private static final Pattern TABLE_FILE =
      Pattern.compile("[^._].*\\.parquet|deletion_vector_.*\\.bin");

  private Vacuum() {}

  /**
   * Deletes the expired files, and returns them. The retention must be longer than any read, and
   * than the time from any staging to its commit.
   */
  public static List<FileInfo> run(String location, Duration retention) throws IOException {
    List<FileInfo> expired = expired(location, retention);
    for (FileInfo file : expired) {
      Storage.delete(file.path());
    }
    return expired;
  }

  /**
   * Lists the data files and deletion vectors that are older than the retention, and that no
   * version in the log has needed within it.
   */
  public static List<FileInfo> expired(String location, Duration retention) throws IOException {
    long horizon = Instant.now().minus(retention).toEpochMilli();
    String table = Storage.locate(location);
    // Listing first means that a file which is committed meanwhile is seen as needed.
    Map<String, FileInfo> expired = new TreeMap<>();
    collect(table, horizon, expired);
    TableSnapshot snapshot = TableSnapshot.require(table, OptionalLong.empty());
    snapshot.checkWritable();
    List<DataFile> needed = new ArrayList<>(snapshot.files());
    for (FileInfo file : LogFiles.list(table)) {
      if (LogFiles.isCommit(file) && file.modifiedMillis() > horizon) {
        LogEntry.read(table, LogFiles.version(file))
            .ifPresent(entry -> needed.addAll(entry.tombstones()));
      }
    }
    for (DataFile file : needed) {
      expired.remove(file.location(table));
      DeletionVector vector = file.deletionVector();
      if (vector != null) {
        vector.location(table).ifPresent(expired::remove);
      }
    }
    return List.copyOf(expired.values());
  }

  private static void collect(String folder, long horizon, Map<String, FileInfo> found)
      throws IOException {
    for (FileInfo entry : Storage.list(folder)) {
      if (entry.folder()) {
        if (holdsData(entry)) {
          collect(entry.path(), horizon, found);
        }
      } else if (entry.modifiedMillis() <= horizon && TABLE_FILE.matcher(entry.name()).matches()) {
        found.put(entry.path(), entry);
      }
    }
  }

  /** Hidden folders are not the table's, unless they are partitions; nor is another table. */
  private static boolean holdsData(FileInfo folder) throws IOException {
    String name = folder.name();
    boolean hidden = (name.startsWith("_") || name.startsWith(".")) && !name.contains("=");
    return !hidden && Storage.stat(LogFiles.folder(folder.path())).isEmpty();
  }
}
