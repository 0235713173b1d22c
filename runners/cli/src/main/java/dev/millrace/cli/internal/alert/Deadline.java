package dev.millrace.cli.internal.alert;

import dev.millrace.transforms.internal.UsageException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.Optional;

/** The time by which each calendar day of a zone must have had a delivery. */
public record Deadline(String time, String zone) {
  private static final DateTimeFormatter FORM = DateTimeFormatter.ofPattern("H:mm", Locale.ROOT);

  static Deadline parse(String time, ZoneId zone) {
    try {
      return new Deadline(
          LocalTime.parse(time.strip(), FORM.withResolverStyle(ResolverStyle.STRICT)).toString(),
          zone.getId());
    } catch (DateTimeException e) {
      throw new UsageException(
          "Cannot use --expectBy=%s: give a time of day from 00:00 to 23:59, such as 06:30."
              .formatted(time),
          e);
    }
  }

  /**
   * The day of the latest deadline that has passed, if nothing was delivered since that day began.
   * A time that the clocks skip moves on by the length of the gap, and one that comes twice counts
   * the first time.
   */
  Optional<LocalDate> missed(Instant delivered, Instant now) {
    ZoneId place = ZoneId.of(zone);
    LocalDate day = LocalDate.ofInstant(now, place);
    while (ZonedDateTime.of(day, LocalTime.parse(time), place).toInstant().isAfter(now)) {
      day = day.minusDays(1);
    }
    return delivered.isBefore(day.atStartOfDay(place).toInstant())
        ? Optional.of(day)
        : Optional.empty();
  }

  /** Such as "06:30 America/Chicago". */
  String spell() {
    return time + " " + zone;
  }
}
