package dev.millrace.transforms;

import dev.millrace.transforms.internal.Lookup;
import dev.millrace.transforms.internal.pack.Packed;
import java.util.Optional;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;

/**
 * The state that earlier batches of an incremental transform left. A Delta table, through {@code
 * DeltaIO.stored}, gives only the keys that a batch touches; a plain collection is shuffled whole.
 */
public abstract class StoredRows {
  /** Not part of the public API: Millrace's connectors are the only subclasses. */
  @Internal
  protected StoredRows() {}

  /** The state before the first batch. */
  public static StoredRows none() {
    return new StoredRows() {
      @Override
      public Optional<PackedRows> find(String name, Lookup lookup, Schema columns) {
        return Optional.empty();
      }
    };
  }

  /** State that the caller has read from anywhere. */
  public static StoredRows of(PCollection<Row> rows) {
    return of(PackedRows.of(rows));
  }

  /** State that the caller has read from anywhere, already packed. */
  public static StoredRows of(PackedRows packed) {
    return new StoredRows() {
      @Override
      public Optional<PackedRows> find(String name, Lookup lookup, Schema columns) {
        return Optional.of(Packed.project(name, packed, columns));
      }
    };
  }

  /**
   * Not part of the public API. Returns every row of each key looked up, and may add every row of
   * other keys; empty if nothing is stored at all. A column that is not stored is null.
   */
  @Internal
  public abstract Optional<PackedRows> find(String name, Lookup lookup, Schema columns);
}
