package dev.millrace.io.internal.json;

import dev.millrace.io.internal.coerce.LooseValues;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes where a change event stands in its database's log, as text that sorts in that order. */
final class LogPosition {
  private static final int DIGITS = 20;
  private static final Pattern WHOLE_NUMBER = Pattern.compile("\\d+");

  private LogPosition() {}

  /** For a connector that is not known here, the time of the change has to do. */
  static @Nullable String of(Map<?, ?> event) {
    Map<?, ?> source = event.get("source") instanceof Map<?, ?> given ? given : Map.of();
    // Tools that pass events on can turn a number into text, or give it a point.
    String lsn = text(source.get("lsn"));
    if (WHOLE_NUMBER.matcher(lsn).matches()) {
      return padded(lsn);
    }
    if (source.get("file") instanceof String file && source.get("pos") != null) {
      String number = file.substring(file.lastIndexOf('.') + 1);
      return padded(number, source.get("pos"), source.get("row"));
    }
    if (source.get("commit_lsn") instanceof String commit) {
      // A snapshot's rows have no change LSN, and come before the changes of their commit.
      Object change = source.get("change_lsn");
      return padded(commit, change, source.get("event_serial_no"));
    }
    if (source.get("ord") != null) {
      Object millis = source.get("sec") instanceof Long sec ? sec * 1000 : source.get("ts_ms");
      return padded(millis, source.get("ord"));
    }
    for (Object other : Arrays.asList(source.get("scn"), source.get("ts_ms"), event.get("ts_ms"))) {
      if (other != null) {
        return padded(other);
      }
    }
    return null;
  }

  private static String text(@Nullable Object part) {
    return part == null ? "" : LooseValues.text(part);
  }

  private static String padded(@Nullable Object... parts) {
    StringBuilder text = new StringBuilder();
    for (Object part : parts) {
      String digits = text(part).replace(":", "");
      text.append(text.isEmpty() ? "" : ":")
          .append("0".repeat(Math.max(0, DIGITS - digits.length())))
          .append(digits);
    }
    return text.toString();
  }
}
