package dev.millrace.transforms.internal.quality;

import dev.millrace.transforms.Expectations;
import java.io.Serializable;

/** One expectation: its name, what a violation does, and its condition. */
public record Check(String name, Action action, Expectations.Condition condition)
    implements Serializable {
  /** What becomes of a row that violates an expectation. */
  public enum Action {
    WARN,
    DROP,
    FAIL
  }
}
