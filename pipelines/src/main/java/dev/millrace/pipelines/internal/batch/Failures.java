package dev.millrace.pipelines.internal.batch;

import dev.millrace.io.internal.remote.Secrets;
import dev.millrace.transforms.internal.MillraceException;
import dev.millrace.transforms.internal.UsageException;

/** Finds what a failure means to a user, under whatever a runner wrapped around it. */
final class Failures {
  private Failures() {}

  /** The outermost failure that Millrace itself worded, or else the innermost. */
  static Throwable cause(Throwable failure) {
    Throwable cause = failure;
    while (!isWorded(cause) && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }

  static String message(Throwable cause) {
    return Secrets.hide(isWorded(cause) ? String.valueOf(cause.getMessage()) : cause.toString());
  }

  private static boolean isWorded(Throwable failure) {
    return failure instanceof MillraceException || failure instanceof UsageException;
  }
}
