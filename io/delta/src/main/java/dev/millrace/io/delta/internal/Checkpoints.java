package dev.millrace.io.delta.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.millrace.io.delta.internal.log.LogFiles;
import dev.millrace.io.delta.internal.log.LogJson;
import dev.millrace.io.delta.internal.log.TableMetadata;
import dev.millrace.io.internal.parquet.ParquetFile;
import dev.millrace.io.internal.parquet.ParquetWriter;
import dev.millrace.io.internal.parquet.RowGroup;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.beam.sdk.schemas.Schema;

/**
 * Writes checkpoints, and deletes the log entries that they make unnecessary. Delta's usual 30 days
 * would be a million entries at one commit every few seconds, so their number is bounded too.
 */
public final class Checkpoints {
  private static final int INTERVAL = 10;
  private static final int MAX_VERSIONS = 1000;
  private static final Duration MAX_AGE = Duration.ofDays(30);

  /** A slow reader needs its entries, and a slow writer must not find an old version free. */
  private static final Duration MIN_AGE = Duration.ofHours(1);

  private Checkpoints() {}

  /** A checkpoint that a crash prevented is made up for at the next commit. */
  static boolean isDue(TableSnapshot previous, long version) {
    return version - previous.kernel().checkpointVersion() >= INTERVAL;
  }

  /** Whether this very version has a checkpoint, or is the first and needs none. */
  public static boolean has(TableSnapshot snapshot) {
    return snapshot.kernel().checkpointVersion() == snapshot.version();
  }

  /**
   * The files of the log, oldest first, that no version since the horizon needs. The last change of
   * rows stays, since it tells how fresh the table is and that a copy of it is level.
   */
  public static List<FileInfo> expired(TableSnapshot snapshot, Instant horizon) throws IOException {
    if (!mayClean(snapshot.metadata())) {
      return List.of();
    }
    long lastChange = snapshot.lastChange();
    List<FileInfo> old =
        LogFiles.list(snapshot.location()).stream()
            .takeWhile(file -> file.modifiedMillis() <= horizon.toEpochMilli())
            .takeWhile(file -> LogFiles.version(file) <= lastChange)
            .toList();
    long keptFrom =
        old.stream().filter(LogFiles::isCheckpoint).mapToLong(LogFiles::version).max().orElse(0);
    return old.stream().filter(file -> LogFiles.version(file) < keptFrom).toList();
  }

  public static void write(TableSnapshot snapshot, Instant now) throws IOException {
    String table = snapshot.location();
    List<FileInfo> log = LogFiles.list(table);
    Optional<FileInfo> oldestKept =
        mayClean(snapshot.metadata()) ? oldestKept(log, snapshot.version(), now) : Optional.empty();
    // A tombstone only serves the versions before it, so it goes when they do.
    long tombstonesFrom = oldestKept.map(FileInfo::modifiedMillis).orElse(0L);
    store(snapshot, tombstonesFrom);
    long keptFrom = oldestKept.map(LogFiles::version).orElse(0L);
    for (FileInfo file : log) {
      if (LogFiles.version(file) < keptFrom) {
        Storage.delete(file.path());
      }
    }
  }

  /** Writes the checkpoint, without the tombstones from before a time. */
  static void store(TableSnapshot snapshot, long tombstonesFrom) throws IOException {
    String table = snapshot.location();
    String temporary = Storage.temporaryBeside(LogFiles.checkpoint(table, snapshot.version()));
    try {
      long size = snapshot.kernel().writeCheckpoint(temporary, tombstonesFrom);
      Storage.putIfAbsent(
          LogFiles.checkpoint(table, snapshot.version()),
          out -> out.write(Storage.read(temporary)));
      ObjectNode pointer = LogJson.object().put("version", snapshot.version()).put("size", size);
      Storage.replace(
          Storage.child(LogFiles.folder(table), "_last_checkpoint"),
          out -> out.write((LogJson.text(pointer) + "\n").getBytes(StandardCharsets.UTF_8)));
    } finally {
      Storage.delete(temporary);
    }
  }

  /** Replaces a checkpoint that has the least and greatest values of files by one that has none. */
  static void dropStatistics(String checkpoint) throws IOException {
    String temporary = Storage.temporaryBeside(checkpoint);
    try (ParquetFile stored = ParquetFile.open(checkpoint)) {
      Schema schema = stored.schema();
      int add = schema.indexOf("add");
      Schema file = Types.fields(schema.getField(add).getType());
      int[] kept = new int[file.getFieldCount()];
      Arrays.setAll(kept, i -> file.nameOf(i).startsWith("stats") ? -1 : i);
      List<Tuple> before = new ArrayList<>();
      for (RowGroup group : stored.rowGroups()) {
        stored.forEach(group, schema, (action, index) -> before.add(action));
      }
      List<Tuple> after =
          before.stream()
              .map(
                  action ->
                      action.get(add) instanceof Tuple added
                          ? action.with(add, added.select(kept))
                          : action)
              .toList();
      if (!after.equals(before)) {
        try (ParquetWriter writer = new ParquetWriter(temporary, schema)) {
          for (Tuple action : after) {
            writer.write(action);
          }
        }
        Storage.move(temporary, checkpoint);
      }
    } finally {
      Storage.delete(temporary);
    }
  }

  /** A table with its own retention is left to the tool that set it. */
  private static boolean mayClean(TableMetadata metadata) {
    Map<String, String> properties = metadata.properties();
    return !properties.containsKey("delta.logRetentionDuration")
        && Boolean.parseBoolean(properties.getOrDefault("delta.enableExpiredLogCleanup", "true"));
  }

  /** The latest checkpoint before which every entry has expired. */
  private static Optional<FileInfo> oldestKept(List<FileInfo> log, long latest, Instant now) {
    FileInfo found = null;
    for (FileInfo file : log) {
      boolean surplus = LogFiles.version(file) <= latest - MAX_VERSIONS;
      if (file.modifiedMillis() > now.minus(surplus ? MIN_AGE : MAX_AGE).toEpochMilli()) {
        break;
      }
      found = LogFiles.isCheckpoint(file) ? file : found;
    }
    return Optional.ofNullable(found);
  }
}
