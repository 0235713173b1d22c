package dev.millrace.runners.flink;

import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The folder in which Flink keeps a folder of checkpoints for each job. */
record Checkpoints(Path folder) {
  /** Returns the latest complete checkpoint, and deletes the folders of the other jobs. */
  Optional<Path> keepLatest() throws IOException {
    Optional<FileInfo> latest = Optional.empty();
    List<FileInfo> jobs = Storage.list(folder.toString());
    for (FileInfo job : jobs) {
      for (FileInfo checkpoint : Storage.list(job.path())) {
        Optional<FileInfo> metadata = Storage.stat(Storage.child(checkpoint.path(), "_metadata"));
        if (metadata.isPresent()
            && (latest.isEmpty()
                || metadata.get().modifiedMillis() > latest.get().modifiedMillis())) {
          latest = metadata;
        }
      }
    }
    Optional<Path> kept = latest.map(file -> Path.of(Storage.parent(file.path())));
    for (FileInfo job : jobs) {
      if (kept.filter(path -> path.startsWith(job.path())).isEmpty()) {
        Storage.deleteAll(job.path());
      }
    }
    return kept;
  }
}
