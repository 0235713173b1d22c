package dev.millrace.transforms;

import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;

/** A transform from rows to rows that also runs on {@link PackedRows}, with the same result. */
public abstract class RowTransform extends PTransform<PCollection<Row>, PCollection<Row>> {
  private static final long serialVersionUID = 1L;

  RowTransform() {}

  /** Returns this transform for packed rows. */
  public final PTransform<PackedRows, PackedRows> packed() {
    return Composite.of(getName(), this::expandPacked);
  }

  @Override
  public PCollection<Row> expand(PCollection<Row> input) {
    return expandPacked(PackedRows.of(input)).rows();
  }

  abstract PackedRows expandPacked(PackedRows input);
}
