package dev.millrace.pipelines.internal.taxonomy;

import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Emitter;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;

/** The positions in a row of {@code silver_product_taxonomy}, which follow the contract. */
final class Product {
  static final int ID = 0;
  static final int NAME = 1;
  static final int PARENT = 3;
  static final int STATUS = 4;
  static final int DATE = 5;

  /** The columns before the date. */
  static final int[] VALUES = {0, 1, 2, 3, 4};

  static final int[] ALL = {0, 1, 2, 3, 4, 5};

  static final List<String> KEY = List.of("product_id");
  static final List<String> DATED_KEY = List.of("product_id", "effective_date");

  private Product() {}

  /** A step that runs once, for work on the whole hierarchy. */
  static List<PackedRows> once(Pipeline pipeline, Step step, Emitter<Tuple> work) {
    return step.eachRow(
        Packed.create(step.name() + ".Once", pipeline, Schema.of(), List.of(Tuple.EMPTY)), work);
  }
}
