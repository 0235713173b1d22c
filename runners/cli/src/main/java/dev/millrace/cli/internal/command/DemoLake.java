package dev.millrace.cli.internal.command;

import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.UsageException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The folder of the demo. Each demo starts afresh, but deletes only what a demo made. */
final class DemoLake implements Closeable {
  /** Lists what the demo made. It is empty until the demo has ended. */
  private static final String MARKER = ".millrace-demo";

  private final Path folder;

  private DemoLake(Path folder) {
    this.folder = folder;
  }

  static DemoLake clear(Path folder) throws IOException {
    DemoLake lake = new DemoLake(Files.createDirectories(folder));
    Path marker = folder.resolve(MARKER);
    List<String> entries = lake.entries();
    List<String> foreign = new ArrayList<>(entries);
    if (Files.exists(marker)) {
      List<String> made = Files.readAllLines(marker);
      foreign.removeAll(made.isEmpty() ? entries : made);
    }
    if (!foreign.isEmpty()) {
      throw new UsageException(
          ("Cannot run the demo in %s: it holds %s, which no demo made. Give --lake a new or"
                  + " empty folder.")
              .formatted(folder, foreign.get(0)));
    }
    Files.writeString(marker, "");
    for (String entry : entries) {
      Storage.deleteAll(folder.resolve(entry).toString());
    }
    return lake;
  }

  @Override
  public void close() throws IOException {
    Files.write(folder.resolve(MARKER), entries());
  }

  private List<String> entries() throws IOException {
    try (Stream<Path> paths = Files.list(folder)) {
      return paths
          .map(path -> path.getFileName().toString())
          .filter(name -> !name.equals(MARKER))
          .sorted()
          .toList();
    }
  }
}
