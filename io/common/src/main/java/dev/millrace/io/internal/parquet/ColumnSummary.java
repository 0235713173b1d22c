package dev.millrace.io.internal.parquet;

import dev.millrace.transforms.internal.value.ValueOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a file holds in one column. The bounds follow {@link ValueOrder}, and are null if all values
 * are.
 *
 * @param path the column's name, and then those of the struct fields that lead to the values
 */
public record ColumnSummary(
    List<String> path, long nullCount, @Nullable Object min, @Nullable Object max) {}
