package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.internal.coerce.ColumnNames;
import dev.millrace.io.internal.serve.ServedTable;
import dev.millrace.pipelines.internal.lake.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.schemas.Schema;

/**
 * A result table that a job can serve. The parts that a {@link ServedTable} also has mean the same.
 *
 * @param byDefault whether it is served when {@code --serveTables} is not given
 */
public record Servable(
    Table table,
    boolean byDefault,
    List<String> keys,
    List<String> indexes,
    Map<String, String> checks)
    implements Serializable {
  /** A current or gold table. */
  public static Servable byDefault(Table table, List<String> keys) {
    return new Servable(table, true, List.copyOf(keys), List.of(), Map.of());
  }

  public static Servable onRequest(Table table, List<String> keys) {
    return new Servable(table, false, List.copyOf(keys), List.of(), Map.of());
  }

  public Servable withIndexes(String... columns) {
    return new Servable(table, byDefault, keys, List.of(columns), checks);
  }

  public Servable withCheck(String name, String condition) {
    Map<String, String> more = new TreeMap<>(checks);
    more.put(name, condition);
    return new Servable(table, byDefault, keys, indexes, more);
  }

  /** Spells the keys as the table does. One that awaits its first input may lack them. */
  public ServedTable with(Schema columns) {
    List<String> names = columns.getFieldNames();
    List<Integer> found = keys.stream().map(key -> ColumnNames.find(names, key)).toList();
    return new ServedTable(
        table.name(),
        columns,
        found.contains(-1) ? List.of() : found.stream().map(names::get).toList(),
        indexes,
        checks);
  }
}
