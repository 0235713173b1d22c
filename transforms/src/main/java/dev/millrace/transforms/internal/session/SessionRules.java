package dev.millrace.transforms.internal.session;

import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The settings that decide which session and date an event belongs to.
 *
 * @param userActions the events that open a session; null if all do
 * @param anyEventExtends whether an event that is no user action keeps a session open
 */
public record SessionRules(
    Duration timeout, @Nullable Set<String> userActions, boolean anyEventExtends, ZoneId zone)
    implements Serializable {

  boolean isAction(Object event) {
    return userActions == null || userActions.contains(event.toString());
  }

  /** Whether {@code later} is at most the timeout after {@code earlier}. */
  boolean reaches(Instant earlier, Instant later) {
    return !later.isAfter(earlier.plus(timeout));
  }

  /** Dates never go backwards, even in a zone whose clocks were set back across midnight. */
  LocalDate dateOf(Instant time) {
    LocalDate date = LocalDate.ofInstant(time, zone);
    return time.isBefore(endOf(date)) ? date : date.plusDays(1);
  }

  Instant startOf(LocalDate date) {
    return date.atStartOfDay(zone).toInstant();
  }

  /** The first instant after a date. */
  Instant endOf(LocalDate date) {
    return startOf(date.plusDays(1));
  }
}
