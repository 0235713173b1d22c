package dev.millrace.pipelines.internal.batch;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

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
  static final String ERASED = "rows of erased keys, dropped";
  static final String CONFLICTS = "conflicts";

  /** Begins the name of a count of violations that only warn, which show nowhere else in a run. */
  static final String WARNING = "rows that violate ";

  /** Begins the name of a count that is for {@link BatchMetrics}, and not for a run's summary. */
  static final String EXPECTATION = "expectation.";

  /** The counts in a row of {@link Checker#RESULTS}. */
  static List<Tally> ofExpectation(String dataset, Tuple result) {
    String name = result.require(0, String.class);
    long failed = result.require(3, Long.class);
    String prefix = EXPECTATION + dataset + "." + name;
    List<Tally> tallies = new ArrayList<>();
    tallies.add(new Tally(prefix + ".passed", result.require(2, Long.class)));
    tallies.add(new Tally(prefix + ".failed", failed));
    if (failed > 0 && "warn".equals(result.get(1))) {
      tallies.add(new Tally(WARNING + name, failed));
    }
    return tallies;
  }
}
