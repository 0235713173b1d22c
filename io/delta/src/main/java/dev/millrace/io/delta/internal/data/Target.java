package dev.millrace.io.delta.internal.data;

import dev.millrace.io.delta.internal.log.TableMetadata;
import java.io.Serializable;
import java.util.UUID;
import org.apache.beam.sdk.schemas.Schema;

/**
 * Where and how rows are written.
 *
 * @param metadata the table's, as it will be after the write
 * @param columns of the rows, in their order, with the table's spelling and types
 * @param writeId a UUID, which tells the write's files from those of any other
 */
public record Target(String location, TableMetadata metadata, Schema columns, String writeId)
    implements Serializable {
  /** The target of a new write. */
  public Target(String location, TableMetadata metadata, Schema columns) {
    this(location, metadata, columns, UUID.randomUUID().toString());
  }

  /** What the names of all files of a write hold: the first half of its id. */
  public static String tagOf(String writeId) {
    return writeId.substring(0, writeId.indexOf('-', "xxxxxxxx-xxxx-".length()));
  }

  /** The id for the name of one more file. */
  public UUID newFileId() {
    return new UUID(
        UUID.fromString(writeId).getMostSignificantBits(),
        UUID.randomUUID().getLeastSignificantBits());
  }
}
