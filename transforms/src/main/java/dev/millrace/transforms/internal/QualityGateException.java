package dev.millrace.transforms.internal;

/** The data failed a check that stops the batch. The command line exits with 3. */
public final class QualityGateException extends MillraceException {
  private static final long serialVersionUID = 1L;

  public QualityGateException(String message) {
    super(message);
  }
}
