package dev.millrace.transforms.internal.history;

import static java.util.Objects.requireNonNull;

import dev.millrace.transforms.internal.history.ChangeSettings.Role;
import dev.millrace.transforms.internal.pack.ListOutput;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.beam.sdk.schemas.Schema;

/** What {@link ScdGraph#append} does for SCD 1, for a batch that one worker holds in memory. */
public final class LocalScd {
  private final Events layout;
  private final VersionRules rules;
  private final ReadEvents reader;
  private final KeyHistory history;
  private final int[] keys;

  /** The rows of each output of {@code ScdType1.incremental}, and the number of duplicates. */
  public record Outcome(
      List<Tuple> current,
      List<Tuple> newEvents,
      List<Tuple> conflicts,
      List<Tuple> rejected,
      int duplicates) {}

  public LocalScd(ChangeSettings settings, Schema input) {
    layout = new Events(settings, input);
    rules = new VersionRules(layout);
    reader = new ReadEvents(layout, input, event -> event);
    history = new KeyHistory(layout, rules, ScdType.ONE);
    keys = layout.indexes(Role.KEY);
  }

  public Schema keyColumns() {
    return layout.keySchema();
  }

  public Schema currentColumns() {
    return rules.currentSchema();
  }

  public Schema eventColumns() {
    return layout.storedSchema();
  }

  /**
   * Applies rows; empty if one is a truncate, which concerns more keys than fit in memory.
   *
   * @param stored finds the {@link Outcome#newEvents} of earlier batches that have given keys
   */
  public Optional<Outcome> apply(List<Tuple> rows, Function<Set<Tuple>, List<Tuple>> stored) {
    ListOutput read = new ListOutput();
    rows.forEach(row -> reader.emit(row, read));
    if (!read.get(ReadEvents.KEYLESS).isEmpty()) {
      return Optional.empty();
    }
    Map<Tuple, List<Tuple>> byKey = new HashMap<>();
    Consumer<Tuple> file =
        event -> byKey.computeIfAbsent(event.select(keys), key -> new ArrayList<>()).add(event);
    read.get(ReadEvents.EVENTS).forEach(file);
    Tuple noKey = Tuple.of(new Object[keys.length]);
    byKey.put(noKey, new ArrayList<>());
    stored.apply(byKey.keySet()).forEach(event -> file.accept(event.append(new Object[1])));
    KeylessEvents truncates = new KeylessEvents(layout, requireNonNull(byKey.remove(noKey)));
    ListOutput out = new ListOutput();
    byKey.forEach(
        (key, events) -> {
          events.sort(layout::compareSequence);
          history.apply(key, events, truncates, out);
        });
    return Optional.of(
        new Outcome(
            out.get(KeyHistory.CURRENT),
            out.get(Ledger.EVENTS),
            out.get(Ledger.CONFLICTS),
            read.get(ReadEvents.REJECTED),
            out.get(Ledger.DUPLICATES).size()));
  }
}
