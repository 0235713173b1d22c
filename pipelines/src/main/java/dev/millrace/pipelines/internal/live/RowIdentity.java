package dev.millrace.pipelines.internal.live;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a pipeline makes of an input's rows, which a live table's snapshots need to become changes.
 *
 * @param keys the columns that identify a row. Without any, rows are only ever added.
 * @param sequence the column that orders a key's rows, if they bring one
 * @param deletes whether a key that has gone gives a delete
 * @param deleteMarker values that a delete has, besides its {@code _change_type}
 */
public record RowIdentity(
    List<String> keys, @Nullable String sequence, boolean deletes, Map<String, String> deleteMarker)
    implements Serializable {
  public static final RowIdentity NONE = new RowIdentity(List.of(), null, false, Map.of());

  public static RowIdentity of(List<String> keys) {
    return new RowIdentity(List.copyOf(keys), null, true, Map.of());
  }

  public RowIdentity sequencedBy(String column) {
    return new RowIdentity(keys, column, deletes, deleteMarker);
  }

  public RowIdentity withDeleteMarker(String column, String value) {
    return new RowIdentity(keys, sequence, deletes, Map.of(column, value));
  }

  public RowIdentity withoutDeletes() {
    return new RowIdentity(keys, sequence, false, deleteMarker);
  }
}
