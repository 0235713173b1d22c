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
  /** A change whose values were refused, and which takes its key's row out. */
  INVALID(2),
  TRUNCATE(3),
  DELETE(4),
  UPSERT(5),
  /** Takes back the stored event of its sequence. It is never stored itself. */
  RETRACTION(6);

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
    return this == ABSENT || isStandIn();
  }

  /** Whether the event stands for a row that was rejected, and counted, before it got here. */
  boolean isStandIn() {
    return this == UNCHANGED || this == INVALID;
  }
}
