package dev.millrace.io.delta.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.millrace.io.delta.internal.log.LogFiles;
import dev.millrace.io.delta.internal.log.LogJson;
import dev.millrace.io.delta.internal.log.TableMetadata;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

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
    String temporary = Storage.child(LogFiles.folder(table), "." + UUID.randomUUID() + ".tmp");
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
    long keptFrom = oldestKept.map(LogFiles::version).orElse(0L);
    for (FileInfo file : log) {
      if (LogFiles.version(file) < keptFrom) {
        Storage.delete(file.path());
      }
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
