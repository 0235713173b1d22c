package dev.millrace.io.internal.serve;

import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Types;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/**
 * A table as a {@link Target} is to hold it.
 *
 * @param keys the columns that identify a row; none for a table that only grows
 * @param indexes the columns that each get an index
 * @param checks SQL conditions that every row meets, by name
 */
public record ServedTable(
    String name,
    Schema columns,
    List<String> keys,
    List<String> indexes,
    Map<String, String> checks)
    implements Serializable {
  private static final Schema ROW_ID = Schema.builder().addStringField("_row_id").build();

  /** The columns of a {@link Change#key}. */
  public Schema keyColumns() {
    return keys.isEmpty() ? ROW_ID : Columns.select(columns, keys);
  }

  /** Differs whenever the keys, columns or types do. */
  public String shape() {
    return keys + " " + Types.describe(FieldType.row(columns));
  }
}
