package dev.millrace.transforms.internal.session;

import static java.util.Objects.requireNonNull;

import dev.millrace.transforms.internal.pack.ListOutput;
import dev.millrace.transforms.internal.stream.StreamRule;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * Sessions over a stream. The state is a key's distinct events in order, as rows of the {@link
 * Timeline}. The first row may stand for those folded: it has the last of them, and their carry.
 */
public final class SessionRule implements StreamRule {
  private static final long serialVersionUID = 1L;

  private final SessionTables tables;
  private final SessionRules rules;
  private final Timeline timeline;
  private final Kept kept;
  private final int[] order;

  /** Which table's changes are wanted. */
  public enum Kept {
    EVENTS,
    SESSIONS
  }

  public SessionRule(SessionTables tables, SessionRules rules, Kept kept) {
    this.tables = tables;
    this.rules = rules;
    this.kept = kept;
    timeline = new Timeline(tables, rules);
    order = Columns.indexes(timeline.schema(), timeline.order());
  }

  @Override
  public Schema state() {
    return Schema.of(
        Field.of("event", FieldType.row(timeline.schema())),
        Field.nullable("carry", FieldType.row(Carry.COLUMNS)),
        DUE);
  }

  @Override
  public Schema table() {
    return kept == Kept.EVENTS ? tables.events() : tables.sessions();
  }

  @Override
  public Tuple key(Tuple row) {
    return timeline.key(row);
  }

  @Override
  public List<String> add(List<Tuple> state, Tuple row, Stay stay, Consumer<Tuple> changes) {
    List<String> faults = faults(row);
    if (!faults.isEmpty()) {
      return faults;
    }
    Tuple event = timeline.newEvent(row);
    Carry carry = carry(state);
    if (carry != null && event.compareAt(order, event(state.get(0))) <= 0) {
      return TOO_LATE;
    }
    List<Tuple> events = new ArrayList<>(List.of(event));
    state.subList(carry == null ? 0 : 1, state.size()).forEach(stored -> events.add(event(stored)));
    events.sort((left, right) -> left.compareAt(order, right));
    ListOutput out = new ListOutput();
    new Revision(tables, rules, timeline, key(row), out).run(withMarks(events, carry));
    out.get(kept == Kept.EVENTS ? Revision.EVENTS : Revision.SESSIONS).forEach(changes);
    store(state, Tuple.of(timeline.storedEvent(row), null, stay.until()));
    return List.of();
  }

  @Override
  public List<Tuple> fold(List<Tuple> state, Instant now) {
    int end = state.size();
    while (end > 0 && !StreamRule.isDue(state.get(end - 1), now)) {
      end--;
    }
    if (end == 0) {
      return state;
    }
    Sessionizer sessionizer = new Sessionizer(rules);
    Carry carry = carry(state);
    if (carry != null) {
      sessionizer.resume(carry);
    }
    for (Tuple stored : state.subList(carry == null ? 0 : 1, end)) {
      Instant time = timeline.time(event(stored));
      sessionizer.expire(time);
      sessionizer.add(time, timeline.isAction(event(stored)));
    }
    List<Tuple> folded = new ArrayList<>(state.subList(end - 1, state.size()));
    folded.set(
        0,
        Tuple.of(
            event(folded.get(0)), requireNonNull(sessionizer.endDay()).carry().toTuple(), null));
    return folded;
  }

  private List<String> faults(Tuple row) {
    List<String> faults = new ArrayList<>();
    if (Arrays.asList(key(row).toArray()).contains(null)) {
      faults.add("null_key");
    }
    if (row.get(tables.event()) == null) {
      faults.add("null_event");
    }
    if (row.get(tables.time()) == null) {
      faults.add("null_time");
    }
    return faults;
  }

  /** A revision reads stored events only on dates that have a mark. */
  private List<Tuple> withMarks(List<Tuple> events, @Nullable Carry carry) {
    List<Tuple> rows = new ArrayList<>();
    LocalDate marked = null;
    for (Tuple event : events) {
      LocalDate date = rules.dateOf(timeline.time(event));
      if (!date.equals(marked)) {
        rows.add(timeline.mark(key(event), date, marked == null ? carry : null));
        marked = date;
      }
      rows.add(event);
    }
    return rows;
  }

  /** Of the copies of an event only the greatest is kept. */
  private void store(List<Tuple> state, Tuple added) {
    int found =
        Collections.binarySearch(
            state, added, (left, right) -> event(left).compareAt(order, event(right)));
    if (found < 0) {
      state.add(-found - 1, added);
    } else if (timeline.compareCopies(event(added), event(state.get(found))) > 0) {
      state.set(found, added);
    }
  }

  private static @Nullable Carry carry(List<Tuple> state) {
    Tuple carry = state.isEmpty() ? null : state.get(0).get(1, Tuple.class);
    return carry == null ? null : Carry.read(carry, 0);
  }

  private static Tuple event(Tuple stateRow) {
    return stateRow.require(0, Tuple.class);
  }
}
