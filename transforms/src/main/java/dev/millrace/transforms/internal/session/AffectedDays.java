package dev.millrace.transforms.internal.session;

import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.shuffle.KeyVisitor;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds, from a key's stored {@link Day}s, the dates on which a batch can change something: those
 * of its events, the next date if its first {@code time_diff} changes, and later ones for as long
 * as a changed session may reach into them.
 */
record AffectedDays(SessionRules rules, Timeline timeline) implements KeyVisitor {
  /** The output with a {@link Timeline} mark for each affected date. */
  static final int MARKS = 0;

  /** The output with the key and date of those that have stored events. */
  static final int TO_READ = 1;

  /** Within a date, the arrivals come before the stored summary. */
  static final List<String> ORDER = List.of(SessionTables.DATE, Day.FIRST_EVENT);

  /** Announces a new event, as a summary that has a last event and no first. */
  Tuple arrival(Tuple event) {
    Instant time = timeline.time(event);
    return timeline
        .key(event)
        .append(rules.dateOf(time), null, null)
        .concat(new Carry(time, null).toTuple());
  }

  @Override
  public void visit(Tuple key, Iterable<Tuple> rows, Output out) {
    Walk walk = new Walk(key, out);
    int summary = key.size() + 1;
    LocalDate date = null;
    Instant newest = null;
    for (Tuple row : rows) {
      LocalDate rowDate = row.require(key.size(), LocalDate.class);
      if (date != null && newest != null && !rowDate.equals(date)) {
        walk.newDate(date, newest);
        newest = null;
      }
      date = rowDate;
      if (row.get(summary) == null) {
        Instant time = Carry.read(row, summary + 2).lastEvent();
        newest = newest == null || time.isAfter(newest) ? time : newest;
      } else {
        walk.storedDate(date, Day.read(row, summary), newest);
        newest = null;
      }
    }
    if (date != null && newest != null) {
      walk.newDate(date, newest);
    }
  }

  /** Goes through a key's dates in order. */
  private final class Walk {
    private final Tuple key;
    private final Output out;

    /** The previous date's last event, if the session open at its end may have changed. */
    private @Nullable Instant unsettledEnd;

    private boolean lastEventMoved;

    /** The previous date's carry, if that date is not affected. */
    private @Nullable Carry passedOver;

    Walk(Tuple key, Output out) {
      this.key = key;
      this.out = out;
    }

    void newDate(LocalDate date, Instant newest) {
      mark(date);
      lastEventMoved = true;
      unsettledEnd = newest;
    }

    void storedDate(LocalDate date, Day day, @Nullable Instant newest) {
      boolean reached = unsettledEnd != null && rules.reaches(unsettledEnd, day.firstEvent());
      Instant disturbedUntil = newest == null && reached ? day.firstEvent() : newest;
      if (disturbedUntil != null || lastEventMoved) {
        mark(date);
        out.emit(TO_READ, key.append(date));
      } else {
        passedOver = day.carry();
      }
      Instant last = day.carry().lastEvent();
      Instant pause = day.lastPause();
      lastEventMoved = newest != null && newest.isAfter(last);
      if (disturbedUntil == null || (pause != null && !disturbedUntil.isAfter(pause))) {
        unsettledEnd = null;
      } else {
        unsettledEnd = lastEventMoved ? newest : last;
      }
    }

    private void mark(LocalDate date) {
      out.emit(MARKS, timeline.mark(key, date, passedOver));
      passedOver = null;
    }
  }
}
