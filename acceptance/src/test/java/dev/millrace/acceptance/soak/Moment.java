package dev.millrace.acceptance.soak;

/** The parts of a run, in order, as its writes to the lake tell them apart. */
enum Moment {
  /** Before the process has done anything. */
  LAUNCH,
  /** With the lock taken: logging earlier runs, finishing their batch, surveying the input. */
  RECOVERY,
  DATA_FILES,
  RECORD,
  TABLE_COMMITS,
  /** Noting that every table has the batch. */
  APPLIED,
  COMPACTION;

  /** The moment of a write that comes after one of this moment. */
  Moment then(String file) {
    boolean journal = file.contains("/batches/");
    boolean staging = file.contains("/staging/");
    return switch (this) {
      case LAUNCH, RECOVERY -> staging ? DATA_FILES : RECOVERY;
      case DATA_FILES -> journal ? RECORD : DATA_FILES;
      case RECORD, TABLE_COMMITS -> journal ? APPLIED : TABLE_COMMITS;
      case APPLIED -> staging ? COMPACTION : APPLIED;
      case COMPACTION -> COMPACTION;
    };
  }
}
