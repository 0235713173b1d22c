package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All that happened to a key at one sequence.
 *
 * @param events the different events, the winner first
 * @param before the winner among the stored events, if there are any
 * @param after the winner now; null only if the stored event was taken back
 * @param repeats how many new events were copies of another
 * @param implied whether nothing is stored at this sequence, so that snapshots take the key's
 *     earlier event to hold here too
 */
record Moment(
    List<Tuple> events,
    @Nullable Tuple before,
    @Nullable Tuple after,
    int repeats,
    boolean implied) {

  static Moment of(Events layout, Tuple event) {
    return new Moment(List.of(event), layout.isNew(event) ? null : event, event, 0, false);
  }

  /** Any of the events, for its key and sequence. */
  Tuple sample() {
    return events.get(0);
  }

  Moment asImplied() {
    return new Moment(events, before, after, repeats, true);
  }

  /** Adds one more event of this sequence. */
  Moment plus(Events layout, Tuple event) {
    Tie tie = new Tie(layout, repeats);
    events.forEach(tie::add);
    tie.add(event);
    return tie.settle();
  }

  /** Gathers events with one sequence. It holds the different ones in memory. */
  static final class Tie {
    private final Events layout;
    private final NavigableMap<Tuple, Tuple> different;
    private int repeats;

    Tie(Events layout, int repeats) {
      this.layout = layout;
      this.different = new TreeMap<>(layout::compareContent);
      this.repeats = repeats;
    }

    void add(Tuple event) {
      Tuple same = different.putIfAbsent(event, event);
      if (same == null) {
        return;
      }
      if ((layout.isNew(event) || layout.isNew(same)) && !layout.kind(event).isStandIn()) {
        repeats++;
      }
      if (!layout.isNew(event)) {
        different.put(event, event);
      }
    }

    Moment settle() {
      List<Tuple> events = List.copyOf(different.descendingMap().values());
      Tuple before = null;
      for (int i = 0; i < events.size() && before == null; i++) {
        before = layout.isNew(events.get(i)) ? null : events.get(i);
      }
      return new Moment(events, before, events.get(0), repeats, false);
    }
  }
}
