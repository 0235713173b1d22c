package dev.millrace.pipelines.internal.verify;

import static java.util.Objects.requireNonNull;

import dev.millrace.pipelines.internal.verify.Finding.Outcome;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.ValueOrder;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.beam.sdk.schemas.Schema;

/** Compares the two sides of one key after another, in memory that does not grow with them. */
final class Differences {
  private final String table;
  private final Schema columns;
  private final Schema shown;
  private final boolean keyed;
  private final int[] all;
  private final int[] shownColumns;
  private final Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);
  private final Map<Outcome, Long> differingKeys = new EnumMap<>(Outcome.class);
  private final List<Finding> examples = new ArrayList<>();

  Differences(String table, Schema columns, List<String> keys) {
    this.table = table;
    this.columns = columns;
    keyed = !keys.isEmpty();
    shown = keyed ? Columns.select(columns, keys) : columns;
    all = IntStream.range(0, columns.getFieldCount()).toArray();
    shownColumns = Columns.mapping(columns, shown);
  }

  /**
   * Takes the rows of a key. Equal ones are adjacent, and each ends in 1 if it is stored and in -1
   * if it is recomputed.
   */
  void add(Iterable<Tuple> rows) {
    Surplus missing = new Surplus();
    Surplus extra = new Surplus();
    long total = 0;
    long balance = 0;
    Tuple run = null;
    for (Tuple row : rows) {
      if (run != null && run.compareAt(all, row) != 0) {
        (balance < 0 ? missing : extra).add(run, Math.abs(balance));
        balance = 0;
      }
      run = row;
      balance += row.require(row.size() - 1, Long.class);
      total++;
    }
    (balance < 0 ? missing : extra).add(requireNonNull(run), Math.abs(balance));

    long changed = keyed ? Math.min(missing.rows, extra.rows) : 0;
    count(Outcome.EQUAL, (total - missing.rows - extra.rows) / 2);
    note(Outcome.CHANGED, changed, missing.example, extra.example);
    note(Outcome.MISSING, missing.rows - changed, missing.example, missing.example);
    note(Outcome.EXTRA, extra.rows - changed, extra.example, extra.example);
  }

  List<Finding> findings() {
    List<Finding> findings = new ArrayList<>(examples);
    counts.forEach(
        (outcome, rows) -> findings.add(new Finding(table, outcome, rows, null, List.of())));
    return findings;
  }

  private void count(Outcome outcome, long rows) {
    counts.merge(outcome, rows, Long::sum);
  }

  private void note(Outcome outcome, long rows, Tuple one, Tuple other) {
    if (rows == 0 || differingKeys.merge(outcome, 1L, Long::sum) > Finding.MOST_KEYS) {
      count(outcome, rows);
      return;
    }
    List<String> differing =
        IntStream.of(all)
            .filter(i -> !ValueOrder.equal(one.get(i), other.get(i)))
            .mapToObj(columns::nameOf)
            .toList();
    examples.add(
        new Finding(table, outcome, rows, JsonText.of(shown, one.select(shownColumns)), differing));
  }

  /** The rows of a key that only one side has. */
  private static final class Surplus {
    private long rows;
    private Tuple example = Tuple.EMPTY;

    void add(Tuple row, long copies) {
      if (copies > 0) {
        rows += copies;
        example = row;
      }
    }
  }
}
