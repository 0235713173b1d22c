package dev.millrace.pipelines.internal.publish;

/** Keeps a spreadsheet from running a CSV cell's text as a formula. */
public final class SpreadsheetText {
  private static final String FORMULA_STARTS = "=+-@\t\r";

  private SpreadsheetText() {}

  /** Puts an apostrophe before text that begins as a formula does. It is not for numbers. */
  public static String guard(String text) {
    return !text.isEmpty() && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
  }
}
