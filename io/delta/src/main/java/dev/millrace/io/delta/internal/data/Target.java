package dev.millrace.io.delta.internal.data;

import dev.millrace.io.delta.internal.log.TableMetadata;
import java.io.Serializable;
import org.apache.beam.sdk.schemas.Schema;

/**
 * Where and how rows are written.
 *
 * @param metadata the table's, as it will be after the write
 * @param columns of the rows, in their order, with the table's spelling and types
 */
public record Target(String location, TableMetadata metadata, Schema columns)
    implements Serializable {}
