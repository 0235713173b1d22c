package dev.millrace.pipelines.internal.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.io.delta.internal.Vacuum;
import dev.millrace.io.delta.internal.WritePlan;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.pipelines.internal.lake.Journal;
import dev.millrace.pipelines.internal.lake.Lake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.beam.sdk.Pipeline;

/**
 * Deletes the data files of Beam jobs that failed or were killed. A file's name begins its id with
 * that of its write, and a note lists the writes of each job until the job has succeeded. All of
 * this is only for the holder of the job's {@link dev.millrace.pipelines.internal.lake.Turn}.
 */
record Leftovers(Lake lake) {
  /** Runs a Beam job, whose graph returns the writes that it stages. */
  void run(Engine engine, String activity, Function<Pipeline, List<WritePlan>> graph)
      throws IOException {
    String note = Storage.child(folder(), UUID.randomUUID().toString());
    engine.run(activity, pipeline -> note(note, graph.apply(pipeline)));
    Storage.delete(note);
  }

  /**
   * Clears up after earlier runs. It follows a batch rather than goes before it, so that a job
   * which outlived its driver on a cluster can no longer commit the files.
   */
  void sweep() throws IOException {
    for (FileInfo note : discard()) {
      Storage.delete(note.path());
    }
  }

  /** Keeps the notes for the next run, since tasks of the failed job may still be writing. */
  void sweepAfter(Throwable failure) {
    try {
      discard();
    } catch (IOException | RuntimeException alsoFailed) {
      failure.addSuppressed(alsoFailed);
    }
  }

  private void note(String file, List<WritePlan> writes) {
    StringBuilder lines = new StringBuilder();
    for (WritePlan write : writes) {
      // A lake can be moved, so the note holds the table's place within it.
      lines.append(write.id()).append(' ').append(write.location().substring(root().length()));
      lines.append('\n');
    }
    try {
      Storage.replace(file, out -> out.write(lines.toString().getBytes(UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the notes, once their files are gone. */
  private List<FileInfo> discard() throws IOException {
    List<FileInfo> notes = Storage.list(folder());
    Set<String> committed = notes.isEmpty() ? Set.of() : awaitingTheirTables();
    for (FileInfo note : notes) {
      // A hidden file is a note that was never completed.
      String text = note.name().startsWith(".") ? "" : new String(Storage.read(note.path()), UTF_8);
      for (String line : text.lines().toList()) {
        int space = line.indexOf(' ');
        String write = line.substring(0, space);
        if (!committed.contains(write)) {
          Vacuum.discard(root() + line.substring(space + 1), write);
        }
      }
    }
    return notes;
  }

  /** The writes of a batch that is committed, though some tables do not name its files yet. */
  private Set<String> awaitingTheirTables() throws IOException {
    return new Journal(lake)
        .unapplied().stream()
            .flatMap(record -> record.commits().stream())
            .map(table -> table.commit().id())
            .collect(Collectors.toSet());
  }

  private String root() {
    return Storage.child(lake.root(), "");
  }

  private String folder() {
    return lake.jobFile("staging");
  }
}
