package dev.millrace.io.delta.internal;

import dev.millrace.transforms.internal.MillraceException;

/** A staged commit can no longer be applied, because its table or its files have changed. */
public final class CommitConflictException extends MillraceException {
  private static final long serialVersionUID = 1L;

  CommitConflictException(String location, String reason) {
    super(
        "Cannot commit to the Delta table %s: %s. Run the write again."
            .formatted(location, reason));
  }
}
