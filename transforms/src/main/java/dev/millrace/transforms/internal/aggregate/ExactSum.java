package dev.millrace.transforms.internal.aggregate;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;

/**
 * A count and a sum that never round, so that the order of additions does not matter and a
 * retraction undoes one exactly, even of a huge or infinite floating-point value.
 */
final class ExactSum {
  private long count;
  private BigDecimal finite = BigDecimal.ZERO;
  private long notNumbers;
  private long positiveInfinities;
  private long negativeInfinities;

  /** Adds a value {@code weight} times. A null is passed over; what is no number only counts. */
  void add(@Nullable Object value, long weight) {
    if (value == null) {
      return;
    }
    count += weight;
    if (value instanceof BigDecimal decimal) {
      addFinite(decimal, weight);
    } else if (value instanceof Double || value instanceof Float) {
      addFloating((Number) value, weight);
    } else if (value instanceof Number whole) {
      addFinite(BigDecimal.valueOf(whole.longValue()), weight);
    }
  }

  /** Adds a sum that {@link #toText} wrote. */
  void addText(String text) {
    String[] parts = text.split(" ", -1);
    count += Long.parseLong(parts[0]);
    if (parts.length > 1) {
      finite = finite.add(new BigDecimal(parts[1]));
    }
    if (parts.length > 2) {
      notNumbers += Long.parseLong(parts[2]);
      positiveInfinities += Long.parseLong(parts[3]);
      negativeInfinities += Long.parseLong(parts[4]);
    }
  }

  /** Text, because an exact sum of doubles can have far more digits than a stored decimal. */
  String toText() {
    if (notNumbers != 0 || positiveInfinities != 0 || negativeInfinities != 0) {
      String special = notNumbers + " " + positiveInfinities + " " + negativeInfinities;
      return count + " " + finite.stripTrailingZeros() + " " + special;
    }
    return finite.signum() == 0 ? Long.toString(count) : count + " " + finite.stripTrailingZeros();
  }

  long count() {
    return count;
  }

  BigDecimal finite() {
    return finite;
  }

  /** The sum divided by a number, as the nearest double. */
  double toDouble(long divisor) {
    if (notNumbers > 0 || (positiveInfinities > 0 && negativeInfinities > 0)) {
      return Double.NaN;
    }
    if (positiveInfinities > 0 || negativeInfinities > 0) {
      return positiveInfinities > 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }
    return divisor == 1
        ? finite.doubleValue()
        : finite.divide(BigDecimal.valueOf(divisor), MathContext.DECIMAL128).doubleValue();
  }

  /**
   * A number counts as the shortest decimal that stands for it, so 0.1 and 0.2 make 0.3. The JDK's
   * own digits differ between its versions, and a retraction must find the same as the addition.
   */
  private void addFloating(Number number, long weight) {
    double value = number.doubleValue();
    if (Double.isNaN(value)) {
      notNumbers += weight;
    } else if (value == Double.POSITIVE_INFINITY) {
      positiveInfinities += weight;
    } else if (value == Double.NEGATIVE_INFINITY) {
      negativeInfinities += weight;
    } else {
      String digits =
          number instanceof Float single
              ? NumberOutput.toString(single.floatValue(), true)
              : NumberOutput.toString(value, true);
      addFinite(new BigDecimal(digits), weight);
    }
  }

  private void addFinite(BigDecimal value, long weight) {
    finite = finite.add(weight == 1 ? value : value.multiply(BigDecimal.valueOf(weight)));
  }
}
