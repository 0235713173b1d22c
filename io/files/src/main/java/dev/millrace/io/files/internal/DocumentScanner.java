package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.JsonValues;
import dev.millrace.io.internal.coerce.Refusal;
import dev.millrace.io.internal.coerce.SchemaSurvey;
import java.io.InputStream;

/** Finds JSON objects by their braces: the items of an array, or indented ones in a row. */
final class DocumentScanner extends RecordScanner {
  private int openArrays;

  DocumentScanner(InputStream in, long offset) {
    super(in, offset);
  }

  @Override
  boolean skips(byte next) {
    if (next == '[' || next == ']') {
      openArrays += next == '[' ? 1 : -1;
      if (openArrays > JsonValues.MAX_NESTING) {
        throw SchemaSurvey.tooDeep();
      }
      return true;
    }
    return next == ',' || (next >= 0 && next <= ' ');
  }

  @Override
  boolean isOpenEnded() {
    return false;
  }

  @Override
  void checkEnd() {
    if (openArrays > 0) {
      throw truncated();
    }
  }

  @Override
  int findEnd() {
    int depth = 0;
    boolean inText = false;
    int at = start;
    while (at < limit) {
      byte next = buffer[at++];
      if (inText) {
        inText = next != '"';
        at += next == '\\' ? 1 : 0;
      } else if (next == '"') {
        inText = true;
      } else if (next == '{' || next == '[') {
        if (++depth > JsonValues.MAX_NESTING) {
          throw SchemaSurvey.tooDeep();
        }
      } else if (depth == 0 && (next == ',' || next == ']' || isLineEnd(next))) {
        return at - 1;
      } else if ((next == '}' || next == ']') && --depth <= 0) {
        return at;
      }
    }
    if (exhausted && (depth > 0 || inText)) {
      throw truncated();
    }
    return exhausted ? limit : -1;
  }

  private static Refusal truncated() {
    return new Refusal(
        "it is truncated: a JSON array, object or string is never closed",
        "Deliver the whole file again.");
  }
}
