package dev.millrace.transforms.internal.history;

/**
 * What an event does. Of events with one sequence, the kind listed later wins. The codes are stored
 * in the lake and must never change.
 */
enum EventKind {
  /** A delete that nobody sent as such: a key that a snapshot lacks, or a before-image. */
  ABSENT(0),
  /** A key that a snapshot holds, without usable values. */
  UNCHANGED(1),
  TRUNCATE(2),
  DELETE(3),
  UPSERT(4),
  /** Takes back the stored event of its sequence. It is never stored itself. */
  RETRACTION(5);

  private static final EventKind[] BY_CODE = values();

  final int code;

  EventKind(int code) {
    this.code = code;
  }

  static EventKind of(int code) {
    return BY_CODE[code];
  }

  /** Whether the event can lose a tie without anything being lost. */
  boolean isSilent() {
    return this == ABSENT || this == UNCHANGED;
  }
}
