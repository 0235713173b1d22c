package dev.millrace.pipelines.internal.changes;

import dev.millrace.pipelines.internal.batch.Batch;
import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.transforms.EventResult;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.StoredRows;
import java.util.ArrayList;
import java.util.List;

/** The table in which a history transform's events are kept between batches. */
public record EventLog(Table table) {
  public static EventLog of(String name, List<String> keys) {
    return new EventLog(Table.state(name).clusteredBy(keys));
  }

  public StoredRows stored(Batch batch) {
    return batch.stored(table);
  }

  /**
   * Stores a batch's new events, logs its conflicts, and accounts for its input rows.
   *
   * @param offered the input rows that went into the transform
   * @param rejected those that it gave back, with {@code _reasons}
   */
  public void record(
      Batch batch, EventResult result, List<PackedRows> offered, List<PackedRows> rejected) {
    batch.append(table, result.newEvents());
    batch.conflicts(result.conflicts());
    batch.duplicates(result.duplicates());
    rejected.forEach(batch::quarantine);
    offered.forEach(batch::accepted);
    List<PackedRows> others = new ArrayList<>(rejected);
    others.add(result.duplicates());
    others.forEach(batch::notAccepted);
  }
}
