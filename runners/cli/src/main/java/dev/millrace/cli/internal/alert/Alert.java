package dev.millrace.cli.internal.alert;

import java.util.Locale;

/**
 * Something about a job that needs a person.
 *
 * @param message made of counts, times and settings alone, since it leaves the machine
 * @param subject tells apart the alerts of one kind that can be active together
 * @param occasion an alert is sent again when this changes, though it has not cleared
 */
public record Alert(Kind kind, String message, String subject, String occasion) {
  /** The rule that raised it. */
  public enum Kind {
    FAILED_RUN,
    STALLED_STREAM,
    INVALID_RATE,
    SUCCESS_RATE,
    MISSED_DEADLINE;

    public String code() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  Alert(Kind kind, String message) {
    this(kind, message, "", "");
  }

  String key() {
    return kind.code() + subject;
  }
}
