package dev.millrace.pipelines.internal.batch;

import dev.millrace.io.delta.internal.TableReads;
import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.pipelines.internal.lake.Lake;
import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.pipelines.internal.publish.Export;
import dev.millrace.pipelines.internal.publish.ParquetExport;
import dev.millrace.pipelines.internal.serve.Outcome;
import dev.millrace.pipelines.internal.serve.Serving;
import dev.millrace.pipelines.internal.serve.Targets;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.pack.Layout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** Makes the copies that a run's flags ask for, from the tables as they are after the commit. */
final class Publisher {
  /** Roughly how much smaller rows are in Parquet. */
  private static final int COMPRESSION = 3;

  private final Lake lake;
  private final List<Export> exports;
  private final Targets targets;
  private final Serving serving;
  private final @Nullable String parquetFolder;

  Publisher(Lake lake, Job job, RunOptions options) {
    String parquetOutput = options.getParquetOutput();
    targets = Targets.of(options, job.servables());
    serving = new Serving(lake, targets);
    this.lake = lake;
    this.exports = job.exports();
    this.parquetFolder = parquetOutput == null ? null : Storage.locate(parquetOutput);
    if (lake.root().equals(parquetFolder)) {
      throw new UsageException(
          "Cannot use --parquetOutput=%s: it is the lake. Give another folder."
              .formatted(parquetOutput));
    }
  }

  boolean hasExports() {
    return !exports.isEmpty() || parquetFolder != null;
  }

  boolean serves() {
    return !targets.isEmpty();
  }

  /** How serving went, in the job that has just ended. */
  Outcome outcome() throws IOException {
    return serves() ? serving.outcome() : Outcome.NONE;
  }

  void serveAfter(PCollection<?> signal, Tables tables, List<Writes.Write> writes) {
    if (serves()) {
      long bytes =
          targets.tables().stream()
              .mapToLong(servable -> bytes(servable.table(), tables, writes))
              .sum();
      serving.after(signal, Layout.ofBytes(bytes));
    }
  }

  /** The writes are those of the batch that the signal follows, if there is one. */
  void exportAfter(PCollection<?> signal, Tables tables, List<Writes.Write> writes) {
    List<Export> all = new ArrayList<>(exports);
    if (parquetFolder != null) {
      List<Table> results =
          writes.isEmpty() ? tables.results() : writes.stream().map(Writes.Write::table).toList();
      for (Table table : results) {
        if (table.role() == Table.Role.RESULT) {
          all.add(new ParquetExport(table, Storage.child(parquetFolder, table.name())));
        }
      }
    }
    for (int i = 0; i < all.size(); i++) {
      Table table = all.get(i).table();
      Optional<Writes.Write> write =
          writes.stream().filter(candidate -> candidate.table().equals(table)).findFirst();
      Optional<TableSnapshot> stored =
          write.isPresent() ? tables.ifPresent(table) : tables.intact(table);
      Schema columns =
          write.map(Writes.Write::columns).orElseGet(() -> stored.orElseThrow().schema());
      long bytes = bytes(table, tables, writes);
      String name = "Export" + i + "(" + table.name() + ")";
      all.get(i)
          .write(
              name,
              TableReads.after(
                  name + ".Read", signal, lake.location(table), columns, Layout.ofBytes(bytes)));
    }
  }

  private static long bytes(Table table, Tables tables, List<Writes.Write> writes) {
    return writes.stream()
            .filter(write -> write.table().name().equals(table.name()))
            .mapToLong(Writes.Write::bytes)
            .sum()
        + tables.ifPresent(table).map(TableSnapshot::sizeBytes).orElse(0L) * COMPRESSION;
  }
}
