package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.log.DataFile;
import java.io.IOException;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** Live rows of a file that a merge replaces or deletes. */
public record HiddenRows(DataFile file, RoaringBitmap indexes) implements Serializable {
  /** All the rows that a file hides once several tasks' rows are hidden too. */
  static BitSet union(String table, List<HiddenRows> ofOneFile) throws IOException {
    BitSet rows = ofOneFile.get(0).file().hiddenRows(table);
    for (HiddenRows hidden : ofOneFile) {
      hidden.indexes().stream().forEach(rows::set);
    }
    return rows;
  }
}
