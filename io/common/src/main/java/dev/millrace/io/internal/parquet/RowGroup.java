package dev.millrace.io.internal.parquet;

import java.io.Serializable;

/**
 * A part of a Parquet file that can be read alone.
 *
 * @param firstRow the index of its first row in the file, from 0
 * @param bytes its size, encoded but not compressed
 */
public record RowGroup(int index, long firstRow, long rowCount, long bytes)
    implements Serializable {
  /** The index after its last row. */
  public long endRow() {
    return firstRow + rowCount;
  }
}
