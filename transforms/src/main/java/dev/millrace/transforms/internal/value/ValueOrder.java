package dev.millrace.transforms.internal.value;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The one order of values of a type: null first, text by code point, 1.0 equal to 1.00, 0.0 equal
 * to -0.0, NaN last and equal to itself, maps by their sorted entries.
 */
public final class ValueOrder {
  private ValueOrder() {}

  @SuppressWarnings("ReferenceEquality")
  public static int compare(@Nullable Object left, @Nullable Object right) {
    if (left == right) {
      return 0;
    }
    if (left == null || right == null) {
      return left == null ? -1 : 1;
    }
    if (left instanceof String text) {
      return compareText(text, (String) right);
    }
    if (left instanceof Long number) {
      return Long.compare(number, ((Number) right).longValue());
    }
    if (left instanceof Instant instant) {
      return instant.compareTo((Instant) right);
    }
    return compareRarer(left, right);
  }

  public static boolean equal(@Nullable Object left, @Nullable Object right) {
    return left instanceof String ? left.equals(right) : compare(left, right) == 0;
  }

  /** A map's entries as (key, value) tuples in order, so that equal maps list alike. */
  public static List<Tuple> sortedEntries(Map<?, ?> map) {
    List<Tuple> entries = new ArrayList<>(map.size());
    map.forEach((key, value) -> entries.add(Tuple.of(key, value)));
    entries.sort(null);
    return entries;
  }

  static int hash(@Nullable Object value) {
    if (value == null) {
      return 0;
    }
    // Testing for an interface is slow when it fails, so the commonest classes leave first.
    if (value instanceof String text) {
      return text.hashCode();
    }
    if (value instanceof Instant instant) {
      return instant.hashCode();
    }
    if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().hashCode();
    }
    if (value instanceof Double || value instanceof Float) {
      return Double.hashCode(((Number) value).doubleValue() + 0.0);
    }
    if (value instanceof Number number) {
      return Long.hashCode(number.longValue());
    }
    if (value instanceof byte[] bytes) {
      return Arrays.hashCode(bytes);
    }
    if (value instanceof List<?> list) {
      return Tuple.of(list.toArray()).hashCode();
    }
    return value instanceof Map<?, ?> map ? hash(sortedEntries(map)) : value.hashCode();
  }

  private static int compareRarer(Object left, Object right) {
    if (left instanceof BigDecimal decimal) {
      return decimal.compareTo((BigDecimal) right);
    }
    if (left instanceof Double || left instanceof Float) {
      // Adding zero turns -0.0 into 0.0.
      return Double.compare(
          ((Number) left).doubleValue() + 0.0, ((Number) right).doubleValue() + 0.0);
    }
    if (left instanceof Number number) {
      return Long.compare(number.longValue(), ((Number) right).longValue());
    }
    if (left instanceof Boolean flag) {
      return flag.compareTo((Boolean) right);
    }
    if (left instanceof LocalDate date) {
      return date.compareTo((LocalDate) right);
    }
    if (left instanceof LocalDateTime time) {
      return time.compareTo((LocalDateTime) right);
    }
    if (left instanceof Tuple tuple) {
      return tuple.compareTo((Tuple) right);
    }
    if (left instanceof byte[] bytes) {
      return Arrays.compareUnsigned(bytes, (byte[]) right);
    }
    if (left instanceof Map<?, ?> map) {
      return compare(sortedEntries(map), sortedEntries((Map<?, ?>) right));
    }
    return Tuple.of(((List<?>) left).toArray()).compareTo(Tuple.of(((List<?>) right).toArray()));
  }

  private static int compareText(String left, String right) {
    int shared = Math.min(left.length(), right.length());
    for (int i = 0; i < shared; i++) {
      char a = left.charAt(i);
      char b = right.charAt(i);
      if (a != b) {
        // A surrogate stands for a code point above every other char.
        boolean surrogate = Character.isSurrogate(a);
        return surrogate == Character.isSurrogate(b) ? a - b : surrogate ? 1 : -1;
      }
    }
    return left.length() - right.length();
  }
}
