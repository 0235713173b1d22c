package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One pass over a key's events, which are in sequence order, a {@link Moment} at a time. */
final class Timeline {
  private final Events layout;
  private final Iterator<Tuple> events;
  private final @Nullable Amendment amendment;
  private final Queue<Moment> ready = new ArrayDeque<>(2);
  private @Nullable Tuple upcoming;

  /** Adds to a key's own events what follows from others, such as truncates. */
  @FunctionalInterface
  interface Amendment {
    /** Passes on a moment as amended, then any that come before the key's next event. */
    void amend(Moment moment, @Nullable Tuple nextEvent, Queue<Moment> out);
  }

  Timeline(Events layout, Iterator<Tuple> events, @Nullable Amendment amendment) {
    this.layout = layout;
    this.events = events;
    this.amendment = amendment;
    upcoming = events.hasNext() ? events.next() : null;
  }

  /** Lets a new event replace the stored one of its sequence, or take it back. */
  static Amendment revisions(Events layout) {
    return (moment, nextEvent, out) -> {
      Tuple after = moment.before();
      for (Tuple event : moment.events()) {
        if (layout.isNew(event)) {
          after = layout.kind(event) == EventKind.RETRACTION ? null : event;
        }
      }
      out.add(new Moment(moment.events(), moment.before(), after, 0, false));
    };
  }

  /** Returns the next moment, or null after the last. */
  @Nullable Moment next() {
    if (ready.isEmpty() && upcoming != null) {
      Moment moment = gather(upcoming);
      if (amendment == null) {
        return moment;
      }
      amendment.amend(moment, upcoming, ready);
    }
    return ready.poll();
  }

  private Moment gather(Tuple first) {
    Moment.Tie tie = null;
    upcoming = null;
    while (upcoming == null && events.hasNext()) {
      Tuple event = events.next();
      if (layout.compareSequence(first, event) != 0) {
        upcoming = event;
      } else {
        if (tie == null) {
          tie = new Moment.Tie(layout, 0);
          tie.add(first);
        }
        tie.add(event);
      }
    }
    return tie == null ? Moment.of(layout, first) : tie.settle();
  }
}
