package dev.millrace.io.delta;

import dev.millrace.io.delta.internal.TableSpec;
import dev.millrace.io.internal.storage.Storage;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table of a write, and the transaction that it records, if it has an application id. */
record WriteSettings(TableSpec table, @Nullable String appId, long version)
    implements Serializable {

  static WriteSettings of(String path) {
    return new WriteSettings(
        new TableSpec(Storage.locate(path), List.of(), List.of(), true), null, 0);
  }

  WriteSettings partitionedBy(List<String> columns) {
    return with(columns, table.clusteredBy(), table.deletionVectors());
  }

  WriteSettings clusteredBy(List<String> columns) {
    return with(table.partitionedBy(), columns, table.deletionVectors());
  }

  WriteSettings withoutDeletionVectors() {
    return with(table.partitionedBy(), table.clusteredBy(), false);
  }

  private WriteSettings with(List<String> partitions, List<String> clusters, boolean vectors) {
    return new WriteSettings(
        new TableSpec(table.location(), partitions, clusters, vectors), appId, version);
  }
}
