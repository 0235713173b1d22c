package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the changelog rows that turn one row into another. */
public final class Difference {
  private Difference() {}

  /** Emits nothing if the two are equal. Null stands for no row. */
  public static void emit(Output out, int output, @Nullable Tuple before, @Nullable Tuple after) {
    if (before == null) {
      if (after != null) {
        out.emit(output, after.append(ChangeColumns.INSERT));
      }
    } else if (after == null) {
      out.emit(output, before.append(ChangeColumns.DELETE));
    } else if (!before.equals(after)) {
      out.emit(output, before.append(ChangeColumns.UPDATE_PREIMAGE));
      out.emit(output, after.append(ChangeColumns.UPDATE_POSTIMAGE));
    }
  }

  /** Emits the changes between two tables, each given by key. */
  public static <K> void emitAll(
      Output out, int output, Map<K, Tuple> before, Map<K, Tuple> after) {
    after.forEach((key, row) -> emit(out, output, before.get(key), row));
    before.forEach(
        (key, row) -> {
          if (!after.containsKey(key)) {
            emit(out, output, row, null);
          }
        });
  }

  /** Whether a changelog row holds a new row rather than an old one. */
  public static boolean adds(Tuple change) {
    Object type = change.get(change.size() - 1);
    return ChangeColumns.INSERT.equals(type) || ChangeColumns.UPDATE_POSTIMAGE.equals(type);
  }
}
