package dev.millrace.pipelines.internal.batch;

import java.io.Serializable;

/**
 * A part of one of a batch's counts. Counts travel as data, not as Beam metrics, because metrics
 * count a retried task twice.
 */
record Tally(String name, long count) implements Serializable {
  static final String READ = "read";
  static final String ACCEPTED = "accepted";
  static final String DUPLICATES = "duplicates";
  static final String QUARANTINED = "quarantined";
  static final String RESCUED = "rows with rescued data";
  static final String TOMBSTONES = "tombstones";
  static final String CONFLICTS = "conflicts";
}
