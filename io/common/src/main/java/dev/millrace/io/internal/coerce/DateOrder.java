package dev.millrace.io.internal.coerce;

import java.time.Month;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Watches for dates that have day and month the other way round from the expected patterns. */
final class DateOrder {
  private static final Pattern YEAR_LAST =
      Pattern.compile("(d{1,2}|M{1,2})(\\W)[dM]{1,2}\\2[yu]{4}.*");
  private static final int MONTHS = 12;

  private final String pattern;
  private final char separator;
  private final boolean dayFirst;
  private long confirming;
  private long contradicting;
  private String example = "";

  private DateOrder(String pattern, char separator) {
    this.pattern = pattern;
    this.separator = separator;
    dayFirst = pattern.startsWith("d");
  }

  /** Returns a watcher for each separator that the patterns use with one order alone. */
  static List<DateOrder> of(List<String> patterns) {
    List<DateOrder> orders = new ArrayList<>();
    for (String pattern : patterns) {
      Matcher parts = YEAR_LAST.matcher(pattern);
      if (parts.matches()) {
        orders.add(new DateOrder(pattern, parts.group(2).charAt(0)));
      }
    }
    return orders.stream().filter(order -> orders.stream().noneMatch(order::isOpposite)).toList();
  }

  void add(String text) {
    int first = text.indexOf(separator);
    int second = text.indexOf(separator, first + 1);
    if (first < 1 || first > 2 || second < 0 || second > first + 3 || text.length() < second + 5) {
      return;
    }
    int left = number(text, 0, first);
    int right = number(text, first + 1, second);
    int month = Math.min(left, right);
    int day = Math.max(left, right);
    if (month < 1 || month > MONTHS || day <= MONTHS || day > Month.of(month).maxLength()) {
      return;
    }
    if ((left > right) == dayFirst) {
      confirming++;
    } else if (contradicting++ == 0) {
      example = text;
    }
  }

  /** A stray date among many that prove the expected order is one bad row, not a bad file. */
  void check(String column) {
    if (contradicting > confirming) {
      throw new Refusal(
          "its dates in \"%s\" are %s (such as %s), but %s is expected"
              .formatted(column, dayFirst ? "month-first" : "day-first", example, pattern),
          "Write them as yyyy-MM-dd, or name their pattern in --dateFormats.");
    }
  }

  private boolean isOpposite(DateOrder other) {
    return separator == other.separator && dayFirst != other.dayFirst;
  }

  private static int number(String text, int start, int end) {
    int value = 0;
    for (int i = start; i < end; i++) {
      int digit = Character.digit(text.charAt(i), 10);
      if (digit < 0) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }
}
