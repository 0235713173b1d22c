package dev.millrace.transforms.internal;

/**
 * A failure whose message is all that a user needs: what happened, where, and how to fix it. The
 * command line prints it without a stack trace, also when a runner has wrapped it.
 */
public class MillraceException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public MillraceException(String message) {
    super(message);
  }

  public MillraceException(String message, Throwable cause) {
    super(message, cause);
  }
}
