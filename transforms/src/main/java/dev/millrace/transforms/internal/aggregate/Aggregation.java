package dev.millrace.transforms.internal.aggregate;

import java.io.Serializable;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The settings of an aggregate.
 *
 * @param batchTime the value for {@code created_at} and {@code updated_at}; null to have neither
 */
public record Aggregation(
    List<String> groupBy,
    @Nullable TimeWindows windows,
    ZoneId zone,
    List<Named> measures,
    @Nullable Instant batchTime)
    implements Serializable {

  /** A measure and the column that it fills. */
  public record Named(String name, Formula formula) implements Serializable {}
}
