package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.history.ChangeSettings.Option;
import dev.millrace.transforms.internal.history.ChangeSettings.Role;
import dev.millrace.transforms.internal.history.Versions.Version;
import dev.millrace.transforms.internal.pack.ListOutput;
import dev.millrace.transforms.internal.stream.StreamRule;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * SCD 1 and 2 over a stream. The state is a key's events in sequence order. The first row may stand
 * for those folded: it has the last of them, and the version that they left open.
 */
public final class ScdRule implements StreamRule {
  private static final long serialVersionUID = 1L;
  private static final int EVENT = 0;
  private static final int LIVE = 1;
  private static final int START = 2;

  private final Events layout;
  private final VersionRules rules;
  private final EventReader reader;
  private final KeyHistory history;
  private final ScdType type;
  private final int[] keys;

  public ScdRule(ChangeSettings settings, Schema input, ScdType type) {
    this.type = type;
    layout = new Events(settings, input);
    rules = new VersionRules(layout);
    reader = new EventReader(layout, input);
    history = new KeyHistory(layout, rules, type);
    keys = Columns.indexes(input, settings.columns(Role.KEY));
    if (settings.truncateWhen() != null || settings.has(Option.SNAPSHOTS) || rules.overwrites()) {
      throw new UsageException(
          "Truncates, snapshots and overwrite columns need every key or version at once, so they cannot be streamed. Use incremental() on batches.");
    }
  }

  @Override
  public Schema state() {
    return Schema.of(
        Field.of("event", FieldType.row(layout.schema())),
        Field.nullable("live", FieldType.row(rules.liveSchema())),
        Field.nullable("start", FieldType.row(layout.schema())),
        DUE);
  }

  @Override
  public Schema table() {
    return type == ScdType.TWO ? rules.historySchema() : rules.currentSchema();
  }

  @Override
  public Tuple key(Tuple row) {
    return row.select(keys);
  }

  @Override
  public List<String> add(List<Tuple> state, Tuple row, Stay stay, Consumer<Tuple> changes) {
    EventKind kind = reader.kind(row);
    List<String> faults = reader.faults(row, kind);
    if (kind == null || !faults.isEmpty()) {
      return faults;
    }
    if (kind == EventKind.TRUNCATE) {
      return List.of("truncate_in_stream");
    }
    Tuple event = reader.event(row, kind, true);
    if (isFolded(state) && layout.compareSequence(event, event(state.get(0))) <= 0) {
      return TOO_LATE;
    }
    List<Tuple> events = events(state);
    events.add(event);
    events.sort(layout::compareSequence);
    ListOutput out = new ListOutput();
    history.resume(key(row), open(state), events, out);
    out.get(type == ScdType.TWO ? KeyHistory.HISTORY : KeyHistory.CURRENT).forEach(changes);
    for (Tuple stored : out.get(Ledger.EVENTS)) {
      state.add(Tuple.of(stored.append(new Object[1]), null, null, stay.until()));
    }
    state.sort((left, right) -> layout.compareSequence(event(left), event(right)));
    return List.of();
  }

  @Override
  public List<Tuple> fold(List<Tuple> state, Instant now) {
    Tuple last = null;
    int end = 0;
    for (int i = 0; i < state.size(); i++) {
      Tuple event = event(state.get(i));
      if (StreamRule.isDue(state.get(i), now)
          || (last != null && layout.compareSequence(event, last) == 0)) {
        last = event;
        end = i + 1;
      }
    }
    if (last == null) {
      return state;
    }
    Timeline timeline = new Timeline(layout, events(state.subList(0, end)).iterator(), null);
    Version version =
        new Versions(layout, rules, timeline, Moment::after).resume(open(state)).last();
    List<Tuple> folded = new ArrayList<>();
    folded.add(
        version == null || version.end() != null
            ? Tuple.of(last, null, null, null)
            : Tuple.of(last, version.row(), version.start(), null));
    folded.addAll(state.subList(end, state.size()));
    return folded;
  }

  private static boolean isFolded(List<Tuple> state) {
    return !state.isEmpty() && StreamRule.due(state.get(0)) == null;
  }

  private static @Nullable Version open(List<Tuple> state) {
    Tuple live = isFolded(state) ? state.get(0).get(LIVE, Tuple.class) : null;
    return live == null ? null : new Version(live, state.get(0).require(START, Tuple.class), null);
  }

  private static List<Tuple> events(List<Tuple> state) {
    List<Tuple> events = new ArrayList<>();
    for (Tuple row : state.subList(isFolded(state) ? 1 : 0, state.size())) {
      events.add(event(row));
    }
    return events;
  }

  private static Tuple event(Tuple stateRow) {
    return stateRow.require(EVENT, Tuple.class);
  }
}
