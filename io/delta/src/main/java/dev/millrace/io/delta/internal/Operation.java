package dev.millrace.io.delta.internal;

/** What a commit does to a table, which decides what may happen between staging and commit. */
public enum Operation {
  /** Adds rows, whatever else has happened. */
  APPEND,
  /** Replaces all rows, if none has changed. */
  OVERWRITE,
  /** Replaces some rows, if none has changed and its files are still there. */
  MERGE,
  /** Replaces the rows of some files, if those files are still there. */
  DELETE,

  /** Moves rows to other files, if its files are still there. */
  COMPACT
}
