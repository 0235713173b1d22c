package dev.millrace.io.delta.internal.log;

import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** The names in a table's {@code _delta_log}. */
public final class LogFiles {
  private static final int VERSION_DIGITS = 20;
  private static final Pattern VERSIONED = Pattern.compile("\\d{20}\\..+");

  private LogFiles() {}

  public static String folder(String table) {
    return Storage.child(table, "_delta_log");
  }

  public static String commit(String table, long version) {
    return Storage.child(folder(table), padded(version) + ".json");
  }

  public static String checkpoint(String table, long version) {
    return Storage.child(folder(table), padded(version) + ".checkpoint.parquet");
  }

  /** A version as text that sorts as the numbers do. */
  public static String padded(long version) {
    String digits = Long.toString(version);
    return "0".repeat(VERSION_DIGITS - digits.length()) + digits;
  }

  /** The commits, checkpoints and checksums, by version. */
  public static List<FileInfo> list(String table) throws IOException {
    return Storage.list(folder(table)).stream()
        .filter(file -> VERSIONED.matcher(file.name()).matches())
        .toList();
  }

  public static long version(FileInfo file) {
    return Long.parseLong(file.name().substring(0, VERSION_DIGITS));
  }

  public static boolean isCommit(FileInfo file) {
    return file.name().substring(VERSION_DIGITS).equals(".json");
  }

  /** Whether the file is a checkpoint that is complete in itself. */
  public static boolean isCheckpoint(FileInfo file) {
    return file.name().substring(VERSION_DIGITS).equals(".checkpoint.parquet");
  }
}
