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

  /** The start of a failure's message, before the clause that says what happens next. */
  static String failure(String tables, String target, String cause) {
    return "Cannot serve %s to %s: %s. The lake has the data"
        .formatted(tables, target, cause.replaceFirst("\\.$", ""));
  }
}
