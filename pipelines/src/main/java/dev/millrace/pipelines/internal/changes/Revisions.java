package dev.millrace.pipelines.internal.changes;

import dev.millrace.transforms.internal.history.Difference;
import dev.millrace.transforms.internal.value.Tuple;
import org.jspecify.annotations.Nullable;

/** Reads part of a table as it was before a batch and as it is after, from rows and changes. */
public final class Revisions {
  private Revisions() {}

  /** Receives one row of a table; null where it does not exist. */
  @FunctionalInterface
  public interface Visitor {
    void visit(@Nullable Tuple before, @Nullable Tuple after);
  }

  /**
   * Pairs up rows that end in {@code _change_type}, which is null for the stored ones.
   *
   * @param identity the columns that tell the rows apart, and by which they are sorted
   */
  public static void forEach(Iterable<Tuple> rows, int[] identity, Visitor visitor) {
    Tuple first = null;
    Tuple before = null;
    Tuple added = null;
    boolean changed = false;
    for (Tuple row : rows) {
      if (first != null && first.compareAt(identity, row) != 0) {
        visitor.visit(before, changed ? added : before);
        before = null;
        added = null;
        changed = false;
      }
      first = row;
      if (row.get(row.size() - 1) == null) {
        before = row;
      } else {
        changed = true;
        added = Difference.adds(row) ? row : added;
      }
    }
    if (first != null) {
      visitor.visit(before, changed ? added : before);
    }
  }
}
