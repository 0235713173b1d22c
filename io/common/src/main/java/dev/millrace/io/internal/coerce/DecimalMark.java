package dev.millrace.io.internal.coerce;

/** What an input is known to put before a fraction, which decides how {@code 1,234} is read. */
public enum DecimalMark {
  /** {@code 1.234} has a fraction, and {@code 1,234} is not read. */
  UNKNOWN,
  POINT,
  COMMA
}
