package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.history.ChangeSettings.Option;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The truncates, or the snapshots, of a whole table, and what they mean to each key.
 *
 * <p>Of snapshots only the differences are stored: where a key has no event at a stored snapshot,
 * its earlier event holds there too. A snapshot that arrives late comes between the two, so the
 * snapshot after it gets an event of its own again.
 */
final class KeylessEvents {
  private final Events layout;
  private final NavigableSet<Tuple> stored;

  /** Every truncate; of snapshots, those of this batch and the stored one after each. */
  private final NavigableSet<Tuple> visited;

  KeylessEvents(Events layout, Iterable<Tuple> events) {
    this.layout = layout;
    stored = new TreeSet<>(layout::compareSequence);
    visited = new TreeSet<>(layout::compareSequence);
    events.forEach(event -> (layout.isNew(event) ? visited : stored).add(event));
    if (layout.settings().has(Option.SNAPSHOTS)) {
      visited.addAll(visited.stream().map(stored::higher).filter(Objects::nonNull).toList());
    } else {
      visited.addAll(stored);
    }
  }

  /** Returns the amendment for one pass over one key, or null if there is nothing to amend. */
  Timeline.@Nullable Amendment amendment() {
    if (visited.isEmpty()) {
      return null;
    }
    return layout.settings().has(Option.SNAPSHOTS) ? new Snapshots() : this::truncate;
  }

  /** Only the first truncate after an event matters, but it may differ from the first stored. */
  private void truncate(Moment moment, @Nullable Tuple nextEvent, Queue<Moment> out) {
    Tuple event = moment.sample();
    out.add(
        visited.contains(event)
            ? moment.plus(layout, at(event, EventKind.TRUNCATE, event))
            : moment);
    Tuple first = visited.higher(event);
    if (first != null && precedes(first, nextEvent)) {
      out.add(Moment.of(layout, at(first, EventKind.TRUNCATE, event)));
      Tuple firstStored = stored.higher(event);
      if (firstStored != null && !stored.contains(first) && precedes(firstStored, nextEvent)) {
        out.add(Moment.of(layout, at(firstStored, EventKind.TRUNCATE, event)));
      }
    }
  }

  private Tuple at(Tuple point, EventKind kind, Tuple keyOf) {
    return layout.bare(kind, keyOf, point, !stored.contains(point));
  }

  private boolean precedes(Tuple point, @Nullable Tuple event) {
    return event == null || layout.compareSequence(point, event) < 0;
  }

  private final class Snapshots implements Timeline.Amendment {
    private @Nullable Tuple lastStored;

    @Override
    public void amend(Moment moment, @Nullable Tuple nextEvent, Queue<Moment> out) {
      Tuple event = moment.sample();
      if (moment.before() != null) {
        lastStored = moment.before();
        out.add(moment);
      } else if (lastStored != null && stored.contains(event)) {
        out.add(moment.plus(layout, layout.moved(lastStored, event)).asImplied());
      } else {
        out.add(moment.asImplied());
      }
      for (Tuple point = visited.higher(event);
          point != null && precedes(point, nextEvent);
          point = visited.higher(point)) {
        Tuple implied =
            lastStored != null && stored.contains(point)
                ? layout.moved(lastStored, point)
                : at(point, EventKind.ABSENT, event);
        out.add(Moment.of(layout, implied).asImplied());
      }
    }
  }
}
