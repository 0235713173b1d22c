package dev.millrace.acceptance.soak;

/**
 * What the {@link Saboteur} is to do, and when: at a write of a moment, or at the first write after
 * a moment that had fewer.
 *
 * @param writes how many of the moment's writes pass first
 * @param slack milliseconds before a kill, or kilobytes that a full disk has left
 */
record Aim(Kind kind, Moment moment, int writes, int slack) {
  static Aim parse(String text) {
    String[] parts = text.split(",");
    return new Aim(
        Kind.valueOf(parts[0]),
        Moment.valueOf(parts[1]),
        Integer.parseInt(parts[2]),
        Integer.parseInt(parts[3]));
  }

  @Override
  public String toString() {
    return kind + "," + moment + "," + writes + "," + slack;
  }
}
