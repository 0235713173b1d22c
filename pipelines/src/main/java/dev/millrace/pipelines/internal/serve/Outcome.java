package dev.millrace.pipelines.internal.serve;

import java.io.Serializable;
import java.util.List;

/**
 * How serving went.
 *
 * @param served a sentence for each table and target that got changes
 * @param failures a message for each target that is still behind
 */
public record Outcome(List<String> served, List<String> failures) implements Serializable {
  public static final Outcome NONE = new Outcome(List.of(), List.of());
}
