package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Where the benchmarks work, and their settings, which are system properties. */
final class Bench {
  static final Path ROOT =
      Path.of(System.getProperty("millrace.root")).toAbsolutePath().normalize();
  static final Path WORK = ROOT.resolve("target/bench");
  static final String LAUNCHER = ROOT.resolve("millrace").toString();

  /** Every contender gets the same heap. */
  static final String HEAP = "-Xmx4g";

  static final int REPEATS = Integer.getInteger("repeats", 3);

  private Bench() {}

  /** Whether a comma-separated setting names something. One that is not given names everything. */
  static boolean isChosen(String setting, String name) {
    String given = System.getProperty(setting, "");
    return given.isEmpty() || List.of(given.split(",", -1)).contains(name);
  }

  static Path emptyFolder(String name) throws IOException {
    Path folder = WORK.resolve(name);
    if (Files.exists(folder)) {
      try (Stream<Path> paths = Files.walk(folder)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
    return Files.createDirectories(folder);
  }
}
