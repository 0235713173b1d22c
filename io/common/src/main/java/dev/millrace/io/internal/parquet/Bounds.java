package dev.millrace.io.internal.parquet;

import dev.millrace.transforms.internal.value.ValueOrder;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.statistics.Statistics;
import org.jspecify.annotations.Nullable;

/** The least and the greatest value seen, and the number of nulls. */
final class Bounds {
  private @Nullable Object min;
  private @Nullable Object max;
  private long nulls;

  void addNull() {
    nulls++;
  }

  void add(Object value) {
    if (min == null) {
      min = value;
      max = value;
    } else if (ValueOrder.compare(value, max) > 0) {
      max = value;
    } else if (ValueOrder.compare(value, min) < 0) {
      min = value;
    }
  }

  Bounds plus(Bounds other) {
    Bounds sum = new Bounds();
    for (Bounds part : List.of(this, other)) {
      sum.nulls += part.nulls;
      if (part.min != null && part.max != null) {
        sum.add(part.min);
        sum.add(part.max);
      }
    }
    return sum;
  }

  ColumnSummary summary(ColumnDescriptor column) {
    return new ColumnSummary(List.of(column.getPath()), nulls, min, max);
  }

  Statistics<?> statistics(ColumnDescriptor column, PlainValues encoder) {
    Statistics.Builder statistics =
        Statistics.getBuilderForReading(column.getPrimitiveType()).withNumNulls(nulls);
    if (min != null && max != null) {
      statistics.withMin(encoder.bound(min)).withMax(encoder.bound(max));
    }
    return statistics.build();
  }
}
