package dev.millrace.transforms.internal;

import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.value.Columns;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/** The column that marks a row as a change, and its values. */
public final class ChangeColumns {
  public static final String CHANGE_TYPE = "_change_type";

  public static final String INSERT = "insert";
  public static final String UPDATE_PREIMAGE = "update_preimage";
  public static final String UPDATE_POSTIMAGE = "update_postimage";
  public static final String DELETE = "delete";

  private ChangeColumns() {}

  /** The schema of the changes to a table that has the given columns. */
  public static Schema changelogOf(Schema table) {
    return Columns.append(table, Field.of(CHANGE_TYPE, FieldType.STRING));
  }

  /** The rows that a changelog writes, which for a table that was empty are the whole table. */
  public static PackedRows newRows(String name, Changelog changelog) {
    Schema table = changelog.schema();
    int[] columns = Columns.indexes(table, table.getFieldNames());
    return Step.into(name, table)
        .eachRow(
            changelog.changes(),
            (row, out) -> {
              Object type = row.get(columns.length);
              if (INSERT.equals(type) || UPDATE_POSTIMAGE.equals(type)) {
                out.emit(row.select(columns));
              }
            })
        .get(0);
  }
}
