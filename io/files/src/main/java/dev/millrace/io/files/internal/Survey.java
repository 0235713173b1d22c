package dev.millrace.io.files.internal;

import java.io.Serializable;
import java.util.List;

/** What a worker learned about one {@link Candidate}. */
sealed interface Survey extends Serializable {
  String path();

  /** The file cannot be taken, for a reason given as a clause and a remedy. */
  record Refused(String path, String reason) implements Survey {
    String message() {
      return "Cannot read %s: %s".formatted(path, reason);
    }
  }

  /** The file went away after it was listed. */
  record Gone(String path) implements Survey {}

  /**
   * The file can be taken.
   *
   * @param fresh whether it is read from its start, so that it counts even without rows
   */
  record Accepted(
      String path, FileMark mark, Contents contents, boolean fresh, List<String> warnings)
      implements Survey {
    boolean isPart() {
      return fresh || contents.rows() > 0;
    }
  }
}
