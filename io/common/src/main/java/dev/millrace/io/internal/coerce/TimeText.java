package dev.millrace.io.internal.coerce;

import java.math.BigDecimal;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates and times, to the microsecond. Forms such as 01/02/2024 are never guessed at. */
final class TimeText {
  private static final int DATE_LENGTH = 10;
  private static final int MAX_LENGTH = 80;
  private static final long SECONDS_LIMIT = 100_000_000_000L;
  private static final Pattern OTHER_DATE =
      Pattern.compile(
          "(\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?|\\d\\d?\\.\\d\\d?\\.\\d{4}|\\d{8}(?=T)"
              + "|\\d\\d?[- ]\\p{Alpha}{3,9}[- ]\\d{4}|\\p{Alpha}{3,9} \\d\\d?, \\d{4})(.*)");
  private static final DateTimeFormatter OTHER_DATES =
      formatter(
          "[uuuu-M-d][uuuu/M/d][uuuu.M.d][d.M.uuuu][d MMMM uuuu][d MMM uuuu][d-MMM-uuuu]"
              + "[MMMM d, uuuu][MMM d, uuuu][uuuuMMdd]");
  private static final DateTimeFormatter OTHER_TIMES = formatter("[H:mm[:ss]][HHmmss]");
  private static final DateTimeFormatter HALF_DAY_TIMES = formatter("h:mm[:ss] a");

  private static final Pattern HALF_DAY = Pattern.compile("(?i) [AP]M(?![a-y])");

  private TimeText() {}

  /** Returns a LocalDate, a LocalDateTime or, given an offset, an Instant; else null. */
  static @Nullable Temporal parse(String text) {
    if (text.length() < DATE_LENGTH - 2 || text.length() > MAX_LENGTH) {
      return null;
    }
    try {
      Temporal iso = iso(text);
      return iso != null ? iso : other(text.strip());
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** Reads seconds, milliseconds or microseconds since 1970, by size, or yyyyMMdd[HHmmss]. */
  static @Nullable Temporal ofNumber(Number number) {
    double size = Math.abs(number.doubleValue());
    if (!(size < SECONDS_LIMIT * 1e6) || isSpreadsheetDay(number.doubleValue())) {
      return null;
    }
    long whole = number.longValue();
    if (whole / 1_000_000 == 19 || whole / 1_000_000 == 20) {
      return compact(whole, null);
    }
    if (whole / 1_000_000_000_000L == 19 || whole / 1_000_000_000_000L == 20) {
      return compact(whole / 1_000_000, (int) (whole % 1_000_000));
    }
    long unit = size < SECONDS_LIMIT ? 1_000_000 : size < SECONDS_LIMIT * 1e3 ? 1000 : 1;
    long micros =
        number instanceof BigDecimal exact
            ? exact.multiply(BigDecimal.valueOf(unit)).longValue()
            : whole * unit;
    return Instant.EPOCH.plus(micros / 1000, ChronoUnit.MILLIS).plusNanos(micros % 1000 * 1000);
  }

  /** Spreadsheets count days from 1900 or 1904; as seconds these would all be 1 January 1970. */
  private static boolean isSpreadsheetDay(double number) {
    return number > 20_000 && number < 60_000;
  }

  private static @Nullable Temporal compact(long day, @Nullable Integer time) {
    try {
      LocalDate date = LocalDate.of((int) day / 10_000, (int) day / 100 % 100, (int) day % 100);
      return time == null ? date : date.atTime(time / 10_000, time / 100 % 100, time % 100);
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static @Nullable Temporal iso(String text) {
    int year = digits(text, 0, 4);
    int month = digits(text, 5, 2);
    int day = digits(text, 8, 2);
    if ((year | month | day) < 0 || text.charAt(4) != '-' || text.charAt(7) != '-') {
      return null;
    }
    LocalDate date = LocalDate.of(year, month, day);
    return text.length() == DATE_LENGTH ? date : isoTime(date, text, DATE_LENGTH);
  }

  /** Reads a separator, {@code HH:mm:ss} and what follows. */
  private static @Nullable Temporal isoTime(LocalDate date, String text, int start) {
    int hour = digits(text, start + 1, 2);
    int minute = digits(text, start + 4, 2);
    int second = digits(text, start + 7, 2);
    if ((hour | minute | second) < 0
        || "Tt ".indexOf(text.charAt(start)) < 0
        || text.charAt(start + 3) != ':'
        || text.charAt(start + 6) != ':'
        || hasHalfDay(text, start + 9)) {
      return null;
    }
    int at = start + 9;
    int micros = 0;
    if (at < text.length() && (text.charAt(at) == '.' || text.charAt(at) == ',')) {
      at++;
      for (int weight = 100_000; digits(text, at, 1) >= 0; weight /= 10) {
        micros += weight * (text.charAt(at++) - '0');
      }
    }
    return zoned(date.atTime(hour, minute, second, micros * 1000), text.substring(at));
  }

  private static boolean hasHalfDay(String text, int at) {
    return text.startsWith(" ", at) && HALF_DAY.matcher(text).region(at, text.length()).lookingAt();
  }

  private static @Nullable Temporal other(String text) {
    Matcher parts = OTHER_DATE.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    LocalDate date = LocalDate.parse(parts.group(1), OTHER_DATES);
    String rest = parts.group(2);
    if (rest.isEmpty()) {
      return date;
    }
    Temporal iso = isoTime(date, rest, 0);
    if (iso != null || "Tt ".indexOf(rest.charAt(0)) < 0) {
      return iso;
    }
    ParsePosition position = new ParsePosition(1);
    DateTimeFormatter form = HALF_DAY.matcher(rest).find() ? HALF_DAY_TIMES : OTHER_TIMES;
    LocalTime time = LocalTime.from(form.parse(rest, position));
    return zoned(date.atTime(time), rest.substring(position.getIndex()));
  }

  private static Temporal zoned(LocalDateTime time, String suffix) {
    String zone = suffix.strip();
    if (zone.isEmpty()) {
      return time;
    }
    if (zone.equalsIgnoreCase("Z")) {
      return time.toInstant(ZoneOffset.UTC);
    }
    int region = zone.indexOf('[');
    return time.atZone(ZoneId.of(region > 0 ? zone.substring(0, region) : zone)).toInstant();
  }

  /** Returns -1 unless the text has that many digits there. */
  private static int digits(String text, int start, int count) {
    if (start + count > text.length()) {
      return -1;
    }
    int value = 0;
    for (int i = start; i < start + count; i++) {
      int digit = text.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }

  private static DateTimeFormatter formatter(String pattern) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }
}
