package dev.millrace.io.internal.source;

import dev.millrace.transforms.PackedRows;

/**
 * The records of a {@link Delivery}, each in one of two collections.
 *
 * @param rows the columns asked for, then {@link SourceColumns#METADATA}
 * @param skipped those that gave no row, as {@link SourceColumns#SKIPPED}
 */
public record Records(PackedRows rows, PackedRows skipped) {}
