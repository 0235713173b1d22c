package dev.millrace.io.delta.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.io.delta.internal.data.Slice;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.delta.internal.log.LogFiles;
import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.TypeDescriptors;

/** Writes and reads tables in tests. */
public final class Tables {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Tables() {}

  public static Pipeline pipeline() {
    Pipeline pipeline = Pipeline.create();
    pipeline.getOptions().setStableUniqueNames(PipelineOptions.CheckEnabled.ERROR);
    return pipeline;
  }

  public static TableSnapshot latest(String location) {
    return TableSnapshot.load(location).orElseThrow();
  }

  /** The live rows, sorted. */
  public static List<Tuple> rows(String location) throws IOException {
    return rows(latest(location));
  }

  public static List<Tuple> rows(TableSnapshot table) throws IOException {
    List<Tuple> rows = new ArrayList<>();
    for (DataFile file : table.files()) {
      table.projection(table.schema()).forEachLive(Slice.whole(file), (row, i) -> rows.add(row));
    }
    return sorted(rows);
  }

  public static List<Tuple> sorted(Collection<Tuple> rows) {
    return rows.stream().sorted().toList();
  }

  public static void append(TableSpec spec, Schema schema, Tuple... rows) {
    Commits.commit(spec.location(), Staging.appendNow(spec, schema, List.of(rows)));
  }

  /** What a collection will hold once its pipeline has run. */
  public static List<Tuple> collect(PackedRows rows) {
    List<Tuple> collected = Collections.synchronizedList(new ArrayList<>());
    int sink = Sinks.open(row -> collected.add((Tuple) row));
    Step.into("Collect" + sink, rows.schema()).eachRow(rows, (row, out) -> Sinks.send(sink, row));
    return collected;
  }

  /** The commit of a write, after its pipeline has run, as it comes back from JSON. */
  public static Callable<StagedCommit> staged(StagedWrite write) {
    List<StagedPart> parts = Collections.synchronizedList(new ArrayList<>());
    int sink = Sinks.open(part -> parts.add((StagedPart) part));
    write
        .parts()
        .apply(
            "Collect" + sink,
            MapElements.into(TypeDescriptors.integers()).via(part -> Sinks.send(sink, part)));
    return () ->
        JSON.readValue(JSON.writeValueAsString(write.plan().assemble(parts)), StagedCommit.class);
  }

  /** Runs a write alone in a pipeline, without committing it. */
  public static StagedCommit stage(Function<Pipeline, StagedWrite> write) throws Exception {
    Pipeline pipeline = pipeline();
    Callable<StagedCommit> staged = staged(write.apply(pipeline));
    pipeline.run().waitUntilFinish();
    return staged.call();
  }

  /** Stages a merge on the latest version, keyed by the first column. */
  public static StagedCommit merge(TableSpec spec, Schema schema, Tuple... changes)
      throws Exception {
    return stage(
        pipeline -> {
          PackedRows rows =
              Packed.create("Rows", pipeline, ChangeColumns.changelogOf(schema), List.of(changes));
          Changelog changelog = Changelog.of(rows, List.of(schema.nameOf(0)));
          return Staging.merge("Merge", spec, TableSnapshot.load(spec.location()), changelog);
        });
  }

  /** Edits the text of a commit, to give a table what only other tools write. */
  public static void editLog(String location, long version, String from, String to)
      throws IOException {
    Path file = Path.of(LogFiles.commit(location, version));
    String text = Files.readString(file);
    assertThat(text, containsString(from));
    Files.writeString(file, text.replace(from, to));
  }

  private static final class Sinks {
    private static final List<Consumer<Object>> SINKS = new CopyOnWriteArrayList<>();

    static int open(Consumer<Object> sink) {
      SINKS.add(sink);
      return SINKS.size() - 1;
    }

    static int send(int sink, Object value) {
      SINKS.get(sink).accept(value);
      return sink;
    }
  }
}
