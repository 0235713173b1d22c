package dev.millrace.pipelines.internal.publish;

import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.pipelines.internal.privacy.Copy;
import dev.millrace.pipelines.internal.privacy.Masks;
import dev.millrace.transforms.PackedRows;

/** A whole copy of a table outside the lake. Each run makes it anew, which repairs a broken one. */
public interface Export {
  Table table();

  /** What the lake remembers of it. */
  Copy asCopy(Masks masks);

  /** Adds the steps that write the table's rows; their names begin with the one given. */
  void write(String name, PackedRows rows);
}
