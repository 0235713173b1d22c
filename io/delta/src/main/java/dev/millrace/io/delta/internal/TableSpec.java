package dev.millrace.io.delta.internal;

import java.io.Serializable;
import java.util.List;

/**
 * A table to write. For one that exists, empty lists of columns mean its own.
 *
 * @param clusteredBy the columns by whose hash rows are put into files, so that keys are found fast
 * @param deletionVectors whether a new table has them, and a merge may use those of an existing one
 */
public record TableSpec(
    String location, List<String> partitionedBy, List<String> clusteredBy, boolean deletionVectors)
    implements Serializable {
  public TableSpec {
    partitionedBy = List.copyOf(partitionedBy);
    clusteredBy = List.copyOf(clusteredBy);
  }
}
