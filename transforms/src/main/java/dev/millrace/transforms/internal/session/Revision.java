package dev.millrace.transforms.internal.session;

import static dev.millrace.transforms.internal.ChangeColumns.DELETE;
import static dev.millrace.transforms.internal.ChangeColumns.INSERT;
import static dev.millrace.transforms.internal.ChangeColumns.UPDATE_POSTIMAGE;
import static dev.millrace.transforms.internal.ChangeColumns.UPDATE_PREIMAGE;

import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.session.Sessionizer.Placement;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.Instant;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * Runs the rule over one key's {@link Timeline} twice in step, without and with the new events, and
 * emits the differences. It holds one event and three sessions at most.
 */
final class Revision {
  static final int EVENTS = 0;
  static final int SESSIONS = 1;
  static final int DAYS = 2;
  static final int DUPLICATES = 3;

  private final SessionTables tables;
  private final SessionRules rules;
  private final Timeline timeline;
  private final Tuple key;
  private final Output out;
  private final Sessionizer before;
  private final Sessionizer after;
  private final String idPrefix;

  private LocalDate date = LocalDate.MIN;
  private Instant dateEnd = Instant.MIN;

  /** The greatest copy so far of the event being read, and its stored copy. */
  private @Nullable Tuple event;

  private @Nullable Tuple storedCopy;

  /** An old session that has ended, while the one that keeps its start goes on. */
  private @Nullable Session outgrown;

  private Instant idStart = Instant.MIN;
  private String id = "";

  Revision(SessionTables tables, SessionRules rules, Timeline timeline, Tuple key, Output out) {
    this.tables = tables;
    this.rules = rules;
    this.timeline = timeline;
    this.key = key;
    this.out = out;
    before = new Sessionizer(rules);
    after = new Sessionizer(rules);
    idPrefix = tables.idPrefix(key);
  }

  void run(Iterable<Tuple> rows) {
    Instant markedUntil = Instant.MIN;
    for (Tuple row : rows) {
      if (timeline.isMark(row)) {
        placeEvent();
        enterDateOf(timeline.time(row));
        markedUntil = dateEnd;
        resume(timeline.carry(row));
      } else if (!timeline.isStored(row) || timeline.time(row).isBefore(markedUntil)) {
        // A lookup may return more dates than it was asked for: those have no mark.
        addCopy(row);
      }
    }
    placeEvent();
    endDate();
    expire(Instant.MAX);
  }

  /** A session that goes on into dates that are not read is the same in both runs. */
  private void resume(@Nullable Carry carry) {
    if (carry != null) {
      expire(Instant.MAX);
      before.resume(carry);
      after.resume(carry);
    }
  }

  private void addCopy(Tuple row) {
    Tuple greatest = event;
    if (greatest == null || !timeline.isSameEvent(greatest, row)) {
      placeEvent();
      event = row;
    } else {
      boolean wins = timeline.compareCopies(row, greatest) > 0;
      event = wins ? row : greatest;
      out.emit(DUPLICATES, timeline.asInput(wins ? greatest : row));
    }
    if (timeline.isStored(row)) {
      storedCopy = row;
    }
  }

  private void placeEvent() {
    Tuple row = event;
    if (row == null) {
      return;
    }
    Instant time = timeline.time(row);
    boolean action = timeline.isAction(row);
    enterDateOf(time);
    expire(time);
    Placement placement = after.add(time, action);
    if (storedCopy == null) {
      emitEvent(row, placement, INSERT);
    } else {
      Placement old = before.add(time, action);
      if (!old.equals(placement) || timeline.compareCopies(row, storedCopy) != 0) {
        emitEvent(storedCopy, old, UPDATE_PREIMAGE);
        emitEvent(row, placement, UPDATE_POSTIMAGE);
      }
    }
    event = null;
    storedCopy = null;
  }

  private void enterDateOf(Instant time) {
    if (!time.isBefore(dateEnd)) {
      endDate();
      date = rules.dateOf(time);
      dateEnd = rules.endOf(date);
    }
  }

  private void endDate() {
    expire(dateEnd);
    Day old = before.endDay();
    Day day = after.endDay();
    if (day != null && !day.equals(old)) {
      String changeType = old == null ? INSERT : UPDATE_POSTIMAGE;
      out.emit(DAYS, key.append(date).concat(day.toTuple()).append(changeType));
    }
  }

  /** New events only make sessions grow, so an old session never outlasts its successor. */
  private void expire(Instant now) {
    Session old = before.expire(now);
    if (old != null) {
      Session successor = after.open();
      if (successor != null && successor.start().equals(old.start())) {
        outgrown = old;
      } else {
        emitSession(old, DELETE);
      }
    }
    Session ended = after.expire(now);
    if (ended == null) {
      return;
    }
    if (outgrown == null) {
      emitSession(ended, INSERT);
    } else if (!outgrown.equals(ended)) {
      emitSession(outgrown, UPDATE_PREIMAGE);
      emitSession(ended, UPDATE_POSTIMAGE);
    }
    outgrown = null;
  }

  private void emitEvent(Tuple row, Placement placement, String changeType) {
    Instant start = placement.sessionStart();
    String sessionId = start == null ? null : idOf(start);
    boolean action = timeline.isAction(row);
    out.emit(EVENTS, tables.eventChange(row, action, placement, sessionId, date, changeType));
  }

  private void emitSession(Session session, String changeType) {
    out.emit(
        SESSIONS, SessionTables.sessionChange(idOf(session.start()), key, session, changeType));
  }

  private String idOf(Instant start) {
    if (!start.equals(idStart)) {
      idStart = start;
      id = idPrefix + start;
    }
    return id;
  }
}
