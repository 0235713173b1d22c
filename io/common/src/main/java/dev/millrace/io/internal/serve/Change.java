package dev.millrace.io.internal.serve;

import dev.millrace.transforms.internal.value.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The last state of one key.
 *
 * @param key the values of {@link ServedTable#keyColumns}
 * @param row null if the key is deleted
 */
public record Change(Tuple key, @Nullable Tuple row) {}
