package dev.millrace.transforms.internal.history;

/** Which tables are kept: the current rows alone, or their history too. */
public enum ScdType {
  ONE,
  TWO
}
