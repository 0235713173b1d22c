package dev.millrace.io.delta.internal.data;

import dev.millrace.transforms.internal.value.Tuple;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Keys as a table will hold them. Delta keeps microseconds, so finer times must match as those. */
public final class StoredKeys {
  private static final int NANOS_PER_MICRO = 1000;

  private StoredKeys() {}

  /** Returns the row itself unless it has such a time in one of the key columns. */
  @SuppressWarnings("ReferenceEquality")
  public static Tuple round(Tuple row, int[] keys) {
    Tuple rounded = row;
    for (int key : keys) {
      Object value = round(row.get(key));
      if (value != row.get(key)) {
        rounded = rounded.with(key, value);
      }
    }
    return rounded;
  }

  @SuppressWarnings("JavaLocalDateTimeGetNano")
  private static @Nullable Object round(@Nullable Object value) {
    if (value == null || value instanceof String || value instanceof Number) {
      return value;
    } else if (value instanceof Instant time) {
      return time.getNano() % NANOS_PER_MICRO == 0 ? time : time.truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof LocalDateTime time) {
      return time.getNano() % NANOS_PER_MICRO == 0 ? time : time.truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof Tuple struct) {
      return round(struct, IntStream.range(0, struct.size()).toArray());
    } else if (value instanceof List<?> items) {
      List<@Nullable Object> rounded = new ArrayList<>();
      items.forEach(item -> rounded.add(round(item)));
      return rounded;
    } else if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> rounded = new LinkedHashMap<>();
      map.forEach((key, item) -> rounded.put(round(key), round(item)));
      return rounded;
    }
    return value;
  }
}
