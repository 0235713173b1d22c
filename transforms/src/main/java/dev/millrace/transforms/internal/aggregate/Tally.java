package dev.millrace.transforms.internal.aggregate;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The measures of one group, gathered from its {@link Ledger} in order and in constant memory. */
final class Tally {
  private final Ledger ledger;
  private final List<BoundMeasure> measures;
  private final ExactSum[] sums;
  private long rows;

  /** For each measure, the entry that leads so far; for a distinct count, the last one counted. */
  private final @Nullable Tuple[] leaders;

  private final long[] distinct;

  Tally(Ledger ledger) {
    this.ledger = ledger;
    measures = ledger.measures().bound();
    sums = new ExactSum[ledger.measures().summed().size()];
    for (int i = 0; i < sums.length; i++) {
      sums[i] = new ExactSum();
    }
    leaders = new Tuple[measures.size()];
    distinct = new long[measures.size()];
  }

  void addStoredTotals(Tuple stored) {
    rows += ledger.rows(stored);
    List<?> texts = ledger.sums(stored);
    for (int i = 0; i < sums.length; i++) {
      sums[i].addText((String) texts.get(i));
    }
  }

  void addChange(Tuple entry, long weight) {
    rows += weight;
    for (int i = 0; i < sums.length; i++) {
      sums[i].add(ledger.summand(entry, i), weight);
    }
  }

  /** Takes note of values that some row has. A part's entry is null in the other parts' slots. */
  void addValues(Tuple entry) {
    for (int i = 0; i < leaders.length; i++) {
      if (overtakes(measures.get(i), entry, leaders[i])) {
        leaders[i] = entry;
        distinct[i]++;
      }
    }
  }

  /** Whether an entry that gives a minimum, a maximum or a latest value meets a test. */
  boolean anyLeader(Predicate<Tuple> test) {
    for (int i = 0; i < leaders.length; i++) {
      Tuple leader = leaders[i];
      if (leader != null
          && measures.get(i).function() != Formula.Function.COUNT_DISTINCT
          && test.test(leader)) {
        return true;
      }
    }
    return false;
  }

  void forgetLeaders() {
    Arrays.fill(leaders, null);
  }

  /** Replaces the distinct counts, which are right only for values that came in order. */
  void setDistinct(IntToLongFunction bySlot) {
    for (int i = 0; i < distinct.length; i++) {
      if (measures.get(i).function() == Formula.Function.COUNT_DISTINCT) {
        distinct[i] = bySlot.applyAsLong(measures.get(i).slots()[0]);
      }
    }
  }

  /** Below zero while retractions wait for the rows that they retract. */
  long rows() {
    return rows;
  }

  List<String> sumsAsText() {
    List<String> texts = new ArrayList<>(sums.length);
    for (ExactSum sum : sums) {
      texts.add(sum.toText());
    }
    return texts;
  }

  /** The value of each measure; null if the group has no rows. */
  @Nullable Tuple results() {
    if (rows <= 0) {
      return null;
    }
    @Nullable Object[] results = new Object[measures.size()];
    for (int i = 0; i < results.length; i++) {
      BoundMeasure measure = measures.get(i);
      int slot = measure.slots()[measure.slots().length - 1];
      Tuple leader = leaders[i];
      results[i] =
          switch (measure.function()) {
            case COUNT -> Long.valueOf(Math.max(0, sums[slot].count()));
            case SUM, AVG -> measure.of(sums[slot]);
            case COUNT_DISTINCT -> Long.valueOf(distinct[i]);
            case MIN, MAX, LATEST -> leader == null ? null : leader.get(slot);
          };
    }
    return Tuple.of(results);
  }

  private static boolean overtakes(BoundMeasure measure, Tuple entry, @Nullable Tuple leader) {
    int[] slots = measure.slots();
    return switch (measure.function()) {
      case COUNT, SUM, AVG -> false;
      case MIN ->
          entry.get(slots[0]) != null && (leader == null || entry.compareAt(slots, leader) < 0);
      case MAX, LATEST, COUNT_DISTINCT ->
          entry.get(slots[0]) != null && (leader == null || entry.compareAt(slots, leader) > 0);
    };
  }
}
