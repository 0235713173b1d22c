package dev.millrace.transforms.internal.aggregate;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a measure computes, before it is bound to a schema.
 *
 * @param columns the column measured, if any, then those that say which row is the latest
 */
public record Formula(Function function, List<String> columns, @Nullable Condition condition)
    implements Serializable {

  /** The aggregate functions. */
  public enum Function {
    COUNT,
    SUM,
    AVG,
    MIN,
    MAX,
    COUNT_DISTINCT,
    LATEST
  }

  /** Holds for a row whose column, as text, is one of the values in any letter case. */
  public record Condition(String column, List<String> values) implements Serializable {}
}
