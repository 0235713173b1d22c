package dev.millrace.acceptance.soak;

/** What the soak does to a run. */
enum Kind {
  /** SIGKILL, a few milliseconds after a chosen write. */
  KILL,
  /** SIGKILL after a random time, whatever the run is doing. */
  TIMED_KILL,
  /** A second run of the pipeline starts. */
  RACE,
  /** One write fails, on a worker. */
  TASK,
  /** The lake is on a small file system, which fills up. */
  FULL_DISK,
  /** A read-only mount covers the lake. */
  READ_ONLY;

  boolean needsMounts() {
    return this == FULL_DISK || this == READ_ONLY;
  }
}
