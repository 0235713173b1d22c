package dev.millrace.transforms.internal.session;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The rule of sessions: takes one key's distinct events in order, in constant memory. */
final class Sessionizer {
  private final SessionRules rules;
  private @Nullable Instant lastEvent;
  private @Nullable Session open;
  private @Nullable Instant firstOfDay;
  private @Nullable Instant lastPause;

  Sessionizer(SessionRules rules) {
    this.rules = rules;
  }

  /**
   * Where an event falls.
   *
   * @param timeDiff whole seconds since the key's previous event; null for its first
   * @param sessionStart null if no session is open
   */
  record Placement(@Nullable Long timeDiff, boolean opens, @Nullable Instant sessionStart) {}

  /** Goes on after events that are not passed in. */
  void resume(Carry carry) {
    lastEvent = carry.lastEvent();
    open = carry.open();
  }

  @Nullable Session open() {
    return open;
  }

  /** Ends and returns the open session if it does not last until the given time. */
  @Nullable Session expire(Instant now) {
    Session session = open;
    if (session == null || rules.reaches(session.extendedAt(), now)) {
      return null;
    }
    open = null;
    return session;
  }

  /** Adds the next event. {@link #expire} must have been called with its time. */
  Placement add(Instant time, boolean action) {
    Instant previous = lastEvent;
    lastEvent = time;
    if (firstOfDay == null) {
      firstOfDay = time;
    } else if (previous != null && !rules.reaches(previous, time)) {
      lastPause = previous;
    }
    boolean opens = open == null && action;
    if (open != null) {
      open =
          new Session(
              open.start(),
              time,
              action || rules.anyEventExtends() ? time : open.extendedAt(),
              open.events() + 1,
              open.actions() + (action ? 1 : 0));
    } else if (opens) {
      open = new Session(time, time, time, 1, 1);
    }
    return new Placement(
        previous == null ? null : Long.valueOf(Duration.between(previous, time).toSeconds()),
        opens,
        open == null ? null : open.start());
  }

  /** Sums up the events added since the last call; null if there were none. */
  @Nullable Day endDay() {
    if (firstOfDay == null || lastEvent == null) {
      return null;
    }
    Day day = new Day(firstOfDay, lastPause, new Carry(lastEvent, open));
    firstOfDay = null;
    lastPause = null;
    return day;
  }
}
