package dev.millrace.transforms.internal.aggregate;

import static dev.millrace.transforms.internal.ChangeColumns.DELETE;
import static dev.millrace.transforms.internal.ChangeColumns.INSERT;
import static dev.millrace.transforms.internal.ChangeColumns.UPDATE_POSTIMAGE;
import static dev.millrace.transforms.internal.ChangeColumns.UPDATE_PREIMAGE;

import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.shuffle.KeyVisitor;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tallies a group without and with a batch's entries, in one pass, and emits the differences. */
public final class Recount implements KeyVisitor {
  public static final int TOTALS = 0;
  public static final int STATE = 1;

  private static final long serialVersionUID = 1L;

  private final Ledger ledger;
  private final int[] valueColumns;

  public Recount(Ledger ledger) {
    this.ledger = ledger;
    valueColumns = ledger.valueColumns();
  }

  @Override
  public void visit(Tuple key, Iterable<Tuple> entries, Output out) {
    Group group = new Group(key, out);
    for (Tuple entry : entries) {
      group.add(entry);
    }
    group.finish();
  }

  private final class Group {
    private final Tuple key;
    private final Output out;
    private final Tally before = new Tally(ledger);
    private final Tally after = new Tally(ledger);
    private @Nullable Tuple storedTotals;

    /** The values being read, and how many rows had and have them. */
    private @Nullable Tuple values;

    private long had;
    private long have;

    Group(Tuple key, Output out) {
      this.key = key;
      this.out = out;
    }

    void add(Tuple entry) {
      int part = ledger.part(entry);
      Long weight = ledger.weight(entry);
      if (weight != null && part <= Ledger.FIRST_VALUES_PART) {
        after.addChange(entry, weight);
      }
      if (part != Ledger.TOTALS_PART) {
        if (values == null || values.compareAt(valueColumns, entry) != 0) {
          finishValues();
          values = entry;
        }
        had += weight == null ? ledger.rows(entry) : 0;
        have += weight == null ? ledger.rows(entry) : weight;
      } else if (weight == null) {
        storedTotals = entry;
        before.addStoredTotals(entry);
        after.addStoredTotals(entry);
      }
    }

    void finish() {
      finishValues();
      Tuple old = before.results();
      Tuple current = after.results();
      Tuple oldTimes = storedTotals == null ? clock(null, null) : ledger.times(storedTotals);
      Tuple times = oldTimes;
      if (!Objects.equals(old, current)) {
        Instant now = current == null ? null : ledger.batchTime();
        times = clock(old == null || now == null ? now : oldTimes.get(0), now);
        if (old != null) {
          emitTotals(old, oldTimes, current == null ? DELETE : UPDATE_PREIMAGE);
        }
        if (current != null) {
          emitTotals(current, times, old == null ? INSERT : UPDATE_POSTIMAGE);
        }
      }
      storeTotals(times);
    }

    private void finishValues() {
      if (values == null) {
        return;
      }
      if (had > 0) {
        before.addValues(values);
      }
      if (have > 0) {
        after.addValues(values);
      }
      if (have != had) {
        String type = had == 0 ? INSERT : have == 0 ? DELETE : UPDATE_POSTIMAGE;
        out.emit(STATE, ledger.valuesChange(values, have == 0 ? had : have, type));
      }
      had = 0;
      have = 0;
    }

    private void storeTotals(Tuple times) {
      List<String> sums = after.sumsAsText();
      boolean empty = after.rows() == 0 && sums.stream().allMatch("0"::equals);
      Tuple stored = storedTotals;
      if (stored == null) {
        if (!empty) {
          out.emit(STATE, ledger.totalsChange(key, after.rows(), sums, times, INSERT));
        }
      } else if (empty) {
        Tuple old = ledger.times(stored);
        out.emit(STATE, ledger.totalsChange(key, before.rows(), before.sumsAsText(), old, DELETE));
      } else if (!times.equals(ledger.times(stored))
          || after.rows() != before.rows()
          || !sums.equals(ledger.sums(stored))) {
        out.emit(STATE, ledger.totalsChange(key, after.rows(), sums, times, UPDATE_POSTIMAGE));
      }
    }

    private Tuple clock(@Nullable Object createdAt, @Nullable Instant updatedAt) {
      return ledger.batchTime() == null ? Tuple.EMPTY : Tuple.of(createdAt, updatedAt);
    }

    private void emitTotals(Tuple results, Tuple times, String type) {
      out.emit(TOTALS, key.concat(results).concat(times).append(type));
    }
  }
}
