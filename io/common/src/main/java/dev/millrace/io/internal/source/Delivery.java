package dev.millrace.io.internal.source;

import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;

/** What one poll of a {@link Source} found. */
public interface Delivery {
  /** The files or other pieces to read, in order. Empty if nothing is new. */
  List<Part> parts();

  /** What to remember once this delivery is taken. There can be marks without parts. */
  Map<String, String> marks();

  /** For each piece that was not taken, a message that names it, the cause and the remedy. */
  List<String> refusals();

  /** Whether a limit held back more that is ready. */
  boolean hasMore();

  /**
   * The columns found in the parts, after renaming, all nullable: the declared ones with their
   * declared type, the others with the narrowest type that holds their values. A change feed adds
   * its columns from {@link SourceColumns}. A column that has only nulls and no type of its own is
   * marked as {@link SourceColumns#untyped}.
   */
  Schema columns();

  /**
   * Reads the parts into the given columns. A value that does not fit its column, or has none, goes
   * to {@code _rescued_data}.
   */
  Records read(String name, Pipeline pipeline, Schema columns, Stamp stamp);

  /**
   * A piece of a delivery.
   *
   * @param source what its rows have as {@code _source_file}
   * @param rows how many records it has, malformed ones included; -1 if that is not known yet
   */
  record Part(String source, long rows) {}
}
