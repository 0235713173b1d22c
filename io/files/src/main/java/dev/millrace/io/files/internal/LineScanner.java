package dev.millrace.io.files.internal;

import java.io.InputStream;

/** Finds records that take a line each. */
final class LineScanner extends RecordScanner {
  LineScanner(InputStream in, long offset) {
    super(in, offset);
  }

  @Override
  boolean skips(byte next) {
    return next >= 0 && next <= ' ';
  }

  @Override
  int findEnd() {
    return lineEnd(start);
  }
}
