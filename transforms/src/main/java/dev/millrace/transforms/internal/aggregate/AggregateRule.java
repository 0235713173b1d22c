package dev.millrace.transforms.internal.aggregate;

import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.history.Difference;
import dev.millrace.transforms.internal.pack.Block;
import dev.millrace.transforms.internal.pack.ListOutput;
import dev.millrace.transforms.internal.pack.RowCodec;
import dev.millrace.transforms.internal.stream.StreamRule;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate over a stream. Its key is the group without the window. The state has a row for each
 * window, with that group's {@link Ledger} packed, and one without a ledger for the latest window
 * that has expired.
 */
public final class AggregateRule implements StreamRule {
  private static final long serialVersionUID = 1L;
  private static final int WINDOW = 0;
  private static final int LEDGER = 1;
  private static final int LEDGER_ROWS = 2;

  private final Ledger ledger;
  private final Recount recount;
  private final @Nullable TimeWindows windows;
  private final Schema entries;
  private final int[] keys;
  private final int[] order;

  public AggregateRule(Aggregation settings, Schema input) {
    if (settings.batchTime() != null) {
      throw new UsageException("A stream has no batches, so leave withBatchTime out.");
    }
    ledger = new Ledger(settings, input);
    recount = new Recount(ledger);
    windows = settings.windows();
    entries = ledger.entries();
    keys = IntStream.range(windows == null ? 0 : 1, ledger.groupKeys().size()).toArray();
    order = ledger.valueColumns();
  }

  @Override
  public Schema state() {
    return Schema.of(
        Field.nullable("window", Types.TIMESTAMP),
        Field.nullable("ledger", FieldType.BYTES),
        Field.nullable("ledger_rows", FieldType.INT32),
        DUE);
  }

  @Override
  public Schema table() {
    return ledger.totals();
  }

  @Override
  public Tuple key(Tuple row) {
    return ledger.groupOf(row).select(keys);
  }

  @Override
  public List<String> add(List<Tuple> state, Tuple row, Stay stay, Consumer<Tuple> changes) {
    Tuple group = ledger.groupOf(row);
    Instant window = windows == null ? null : group.get(0, Instant.class);
    RowCodec codec = new RowCodec(entries);
    List<Tuple> stored = List.of();
    for (Tuple held : state) {
      byte[] packed = held.get(LEDGER, byte[].class);
      if (packed == null
          && window != null
          && !window.isAfter(held.require(WINDOW, Instant.class))) {
        return TOO_LATE;
      }
      if (packed != null && Objects.equals(window, held.get(WINDOW))) {
        stored = codec.unpack(new Block(packed, held.require(LEDGER_ROWS, Integer.class)));
      }
    }
    List<Tuple> recounted = recount(group, stored, row, changes);
    state.removeIf(held -> Objects.equals(window, held.get(WINDOW)));
    if (!recounted.isEmpty()) {
      state.add(
          Tuple.of(window, codec.pack(recounted).bytes(), recounted.size(), due(window, stay)));
    }
    return List.of();
  }

  @Override
  public List<Tuple> fold(List<Tuple> state, Instant now) {
    Instant expired = Instant.MIN;
    for (Tuple held : state) {
      if (StreamRule.isDue(held, now) || held.get(LEDGER) == null) {
        expired = Collections.max(List.of(expired, held.require(WINDOW, Instant.class)));
      }
    }
    if (expired.equals(Instant.MIN)) {
      return state;
    }
    List<Tuple> folded = new ArrayList<>(List.of(Tuple.of(expired, null, null, null)));
    for (Tuple held : state) {
      Instant window = held.get(WINDOW, Instant.class);
      if (window == null || window.isAfter(expired)) {
        folded.add(held);
      }
    }
    return folded;
  }

  /** Returns the group's ledger after a change. */
  private List<Tuple> recount(Tuple group, List<Tuple> stored, Tuple row, Consumer<Tuple> changes) {
    ListOutput entered = new ListOutput();
    ledger.enter(row, entered);
    List<Tuple> all = new ArrayList<>(stored);
    all.addAll(entered.get(0));
    all.sort((left, right) -> left.compareAt(order, right));
    ListOutput out = new ListOutput();
    recount.visit(group, all, out);
    out.get(Recount.TOTALS).forEach(changes);
    List<Tuple> after = new ArrayList<>(stored);
    for (Tuple change : out.get(Recount.STATE)) {
      after.removeIf(entry -> entry.compareAt(order, change) == 0);
      if (Difference.adds(change)) {
        // A stored row has no weight, which is where its change has the type.
        Tuple entry = change.with(change.size() - 1, null);
        after.add(entry.append(new Object[entries.getFieldCount() - entry.size()]));
      }
    }
    return after;
  }

  /** A group without a window can change at any time, so it never expires. */
  private @Nullable Instant due(@Nullable Instant window, Stay stay) {
    return windows == null || window == null
        ? null
        : Collections.max(
            List.of(stay.until(), window.plus(windows.length()).plus(stay.retention())));
  }
}
