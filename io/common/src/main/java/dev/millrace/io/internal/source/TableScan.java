package dev.millrace.io.internal.source;

import dev.millrace.io.internal.coerce.LooseValues;
import java.io.Serializable;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/** A table or collection of another system, which can only be read whole. */
public interface TableScan extends Serializable {
  /** What its rows have as {@code _source_file}. It has no secrets. */
  String name();

  /** Checks that it is there, and returns those of its columns whose type it states. */
  Schema typedColumns();

  /** Passes on each row, as {@link LooseValues} by column name, in one query. */
  void forEach(Consumer<Map<String, @Nullable Object>> action);
}
