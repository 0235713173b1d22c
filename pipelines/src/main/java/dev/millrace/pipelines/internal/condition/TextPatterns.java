package dev.millrace.pipelines.internal.condition;

import dev.millrace.transforms.internal.UsageException;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The patterns of LIKE and RLIKE. */
final class TextPatterns {
  private TextPatterns() {}

  /** A regular expression that is found in exactly the texts that a LIKE pattern matches. */
  static Pattern like(String pattern, char escape, int flags) {
    StringBuilder regex = new StringBuilder("\\A");
    // Each part between two % is taken at its first match, so that no text causes backtracking.
    boolean open = false;
    int[] points = pattern.codePoints().toArray();
    for (int i = 0; i < points.length; i++) {
      if (points[i] == escape && i + 1 < points.length) {
        regex.append(Pattern.quote(Character.toString(points[++i])));
      } else if (points[i] == '%') {
        regex.append(open ? ")" : "").append("(?>.*?");
        open = true;
      } else {
        regex.append(points[i] == '_' ? "." : Pattern.quote(Character.toString(points[i])));
      }
    }
    return Pattern.compile(regex + (open ? "\\z)" : "\\z"), flags | Pattern.DOTALL);
  }

  static Pattern regular(String pattern) {
    try {
      return Pattern.compile(pattern);
    } catch (PatternSyntaxException e) {
      throw new UsageException(
          "'%s' is no regular expression: %s.".formatted(pattern, e.getDescription()), e);
    }
  }
}
