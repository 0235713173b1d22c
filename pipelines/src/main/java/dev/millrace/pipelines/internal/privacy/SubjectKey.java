package dev.millrace.pipelines.internal.privacy;

import java.util.List;
import java.util.Optional;

/**
 * A person, as the user names them.
 *
 * @param values one for each column of the key
 * @param column the column of the input that holds the value, if that is not the job's own key
 */
public record SubjectKey(List<String> values, Optional<String> column) {
  /** Leaves the values out, so that they reach no log. */
  @Override
  public String toString() {
    return "a key";
  }
}
