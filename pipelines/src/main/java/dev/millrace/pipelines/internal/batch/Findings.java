package dev.millrace.pipelines.internal.batch;

import dev.millrace.io.delta.internal.TableReads;
import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.pipelines.internal.lake.JobId;
import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.shuffle.KeyShuffle;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.SerializableFunction;

/** What one batch appends to one of the log tables. */
final class Findings {
  private static final String BATCH_ID = "batch_id";

  private final Table table;
  private final Schema columns;
  private final JobId job;
  private final Long batch;
  private final List<PackedRows> parts = new ArrayList<>();

  Findings(Table table, Schema columns, JobId job, long batch) {
    this.table = table;
    this.columns = columns;
    this.job = job;
    this.batch = batch;
  }

  /** Adds a row for each row given. The function makes the columns after the batch's number. */
  void add(PackedRows rows, SerializableFunction<Tuple, Tuple> describe) {
    SerializableFunction<Tuple, Tuple> frame = framing(job, batch);
    parts.add(
        Packed.map(
            step("Describe" + parts.size()),
            rows,
            columns,
            row -> frame.apply(describe.apply(row))));
  }

  /** Puts the columns that name the job and the batch around those of a finding. */
  static SerializableFunction<Tuple, Tuple> framing(JobId job, long batch) {
    Tuple before = Tuple.of(job.pipeline(), batch);
    Tuple after = Tuple.of(job.table());
    return finding -> before.concat(finding).concat(after);
  }

  void appendTo(Outputs writes, Pipeline pipeline) {
    writes.append(table, rows(pipeline));
  }

  /** A rebuild finds again what earlier batches found, and must not log it twice. */
  void appendUnlessLogged(Outputs writes, Pipeline pipeline, Optional<TableSnapshot> logged) {
    if (parts.isEmpty() || logged.isEmpty() || logged.get().rowCount() == 0) {
      appendTo(writes, pipeline);
      return;
    }
    PackedRows earlier = TableReads.all(step("Logged"), pipeline, logged.get(), columns);
    List<String> identity = Columns.without(columns, List.of(BATCH_ID, "record")).getFieldNames();
    int batchColumn = columns.indexOf(BATCH_ID);
    Long current = batch;
    PackedRows fresh =
        KeyShuffle.by(identity, List.of(BATCH_ID))
            .visit(
                Packed.union(step("WithLogged"), List.of(rows(pipeline), earlier)),
                Step.into(step("DropLogged"), columns),
                (key, rows, out) -> {
                  if (current.equals(rows.iterator().next().get(batchColumn))) {
                    rows.forEach(out::emit);
                  }
                })
            .get(0);
    writes.append(table, fresh);
  }

  private PackedRows rows(Pipeline pipeline) {
    return parts.isEmpty()
        ? Packed.create(step("None"), pipeline, columns, List.of())
        : Packed.union(step("Union"), parts);
  }

  private String step(String name) {
    return name + "(" + table.name() + ")";
  }
}
