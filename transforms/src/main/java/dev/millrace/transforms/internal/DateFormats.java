package dev.millrace.transforms.internal;

import java.text.ParsePosition;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses a date by the first of several patterns under which it is a day of the calendar. */
public final class DateFormats {
  /** Dashes put the day before the month and slashes after it, so no text fits two of these. */
  public static final List<String> DEFAULT =
      List.of("yyyy-MM-dd", "dd-MM-yyyy", "MM/dd/yyyy", "yyyy/MM/dd");

  /** A day or month that separators set apart can have one digit; one in yyyyMMdd cannot. */
  private static final Pattern SET_APART = Pattern.compile("(?<![a-zA-Z])([Md])\\1(?![a-zA-Z])");

  private static final LocalDate SAMPLE = LocalDate.of(2001, 11, 23);

  private final List<DateTimeFormatter> formatters;

  public DateFormats(List<String> patterns) {
    formatters = checked(patterns).stream().map(DateFormats::formatter).toList();
  }

  /** Returns the patterns, unless there are none or one cannot give a date. */
  public static List<String> checked(List<String> patterns) {
    if (patterns.isEmpty()) {
      throw new UsageException("Give at least one date format, such as yyyy-MM-dd.");
    }
    patterns.forEach(DateFormats::formatter);
    return patterns;
  }

  public @Nullable LocalDate parse(String text) {
    String trimmed = text.strip();
    for (DateTimeFormatter formatter : formatters) {
      LocalDate date = parse(formatter, trimmed);
      if (date != null) {
        return date;
      }
    }
    return null;
  }

  /** Most tries fail, and an exception for each would cost more than the parsing. */
  private static @Nullable LocalDate parse(DateTimeFormatter formatter, String text) {
    ParsePosition position = new ParsePosition(0);
    TemporalAccessor fields = formatter.parseUnresolved(text, position);
    if (fields == null || position.getIndex() < text.length()) {
      return null;
    }
    long year =
        valueOf(
            fields,
            fields.isSupported(ChronoField.YEAR) ? ChronoField.YEAR : ChronoField.YEAR_OF_ERA);
    long month = valueOf(fields, ChronoField.MONTH_OF_YEAR);
    long day = valueOf(fields, ChronoField.DAY_OF_MONTH);
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) {
      return null;
    }
    YearMonth yearMonth = YearMonth.of((int) year, (int) month);
    return day > yearMonth.lengthOfMonth() ? null : yearMonth.atDay((int) day);
  }

  /** Returns 0 for a field in an optional section that the text left out. */
  private static long valueOf(TemporalAccessor fields, ChronoField field) {
    return fields.isSupported(field) ? fields.getLong(field) : 0;
  }

  private static DateTimeFormatter formatter(String pattern) {
    try {
      DateTimeFormatter formatter =
          new DateTimeFormatterBuilder()
              .parseCaseInsensitive()
              .appendPattern(SET_APART.matcher(pattern.strip()).replaceAll("$1"))
              .toFormatter(Locale.ENGLISH);
      if (SAMPLE.equals(parse(formatter, formatter.format(SAMPLE.atStartOfDay())))) {
        return formatter;
      }
    } catch (RuntimeException e) {
      // The JDK meets some odd patterns with failed casts and indexes.
      throw new UsageException(unusable(pattern), e);
    }
    throw new UsageException(unusable(pattern));
  }

  private static String unusable(String pattern) {
    return "Cannot use date format \"%s\": it needs a year (yyyy), a month (MM) and a day (dd)."
        .formatted(pattern);
  }
}
