package dev.millrace.cli.internal.console;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lays out text for a terminal. */
public final class Text {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069]");

  /** Scripts and symbols that take two cells, and marks that take none. */
  private static final Pattern WIDE =
      Pattern.compile(
          "[\\p{IsHan}\\u3000-\\u30ff\\uac00-\\ud7a3\\uff01-\\uff60\\x{1f300}-\\x{1faff}]");

  private static final Pattern MARK = Pattern.compile("[\\p{Mn}\\p{Me}\\p{Cf}]");

  private Text() {}

  /** Spells out control characters, so that data can neither break a line nor steer a terminal. */
  public static String printable(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(escape(found.group().charAt(0))));
  }

  /** A number with its thousands marked. */
  public static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** Such as "1 row" or "4,999 rows". */
  public static String count(long count, String noun) {
    return number(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** How many cells of a terminal the text takes. */
  public static int width(String text) {
    long cells =
        text.codePointCount(0, text.length())
            + WIDE.matcher(text).results().count()
            - MARK.matcher(text).results().count();
    return (int) cells;
  }

  public static String padRight(String text, int width) {
    return text + " ".repeat(Math.max(0, width - width(text)));
  }

  public static String padLeft(String text, int width) {
    return " ".repeat(Math.max(0, width - width(text))) + text;
  }

  /** Quotes an argument for a shell, if it needs it. */
  public static String shellWord(String argument) {
    if (argument.matches("[\\w@%+=:,./-]+")) {
      return argument;
    }
    int value = argument.matches("(?s)--\\w+=.*") ? argument.indexOf('=') + 1 : 0;
    return argument.substring(0, value)
        + "'"
        + argument.substring(value).replace("'", "'\\''")
        + "'";
  }

  static String shorten(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length - 3) + "...";
  }

  private static String escape(char control) {
    return switch (control) {
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      case '\t' -> "\\t";
      default -> "\\u%04x".formatted((int) control);
    };
  }
}
