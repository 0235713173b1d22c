package dev.millrace.operations;

import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Looks at a lake as plain files. */
final class LakeFiles {
  private LakeFiles() {}

  /** The size and time of each file. */
  static Map<Path, String> of(Lake lake) throws IOException {
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(lake.folder())) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        files.put(file, Files.size(file) + " " + Files.getLastModifiedTime(file));
      }
    }
    return files;
  }

  /** Makes every file older, as if time had passed. */
  static void age(Lake lake, Duration by) throws IOException {
    for (Path file : of(lake).keySet()) {
      Instant modified = Files.getLastModifiedTime(file).toInstant();
      Files.setLastModifiedTime(file, FileTime.from(modified.minus(by)));
    }
  }
}
