package dev.millrace.transforms.internal;

import dev.millrace.transforms.PackedRows;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a batch touches.
 *
 * @param probes rows that hold the keys, in any order, with repeats and other columns
 * @param keys the key columns, named alike in the probes and the stored rows
 * @param everythingIf if this turns out to hold a row, as after a truncate, every key is touched
 */
public record Lookup(PackedRows probes, List<String> keys, @Nullable PackedRows everythingIf) {
  public static Lookup of(PackedRows probes, List<String> keys) {
    return new Lookup(probes, keys, null);
  }

  public Lookup orEverythingIf(PackedRows signal) {
    return new Lookup(probes, keys, signal);
  }
}
