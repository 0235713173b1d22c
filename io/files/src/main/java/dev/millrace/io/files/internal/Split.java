package dev.millrace.io.files.internal;

import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.io.internal.source.Stamp;
import dev.millrace.transforms.internal.pack.Output;
import java.io.IOException;
import java.io.Serializable;
import org.apache.beam.sdk.schemas.Schema;

/** A part of a file that one worker reads. */
interface Split extends Serializable {
  /** A split is about this large, uncompressed. */
  long TARGET_BYTES = 16L << 20;

  String path();

  long rows();

  /** Its size, uncompressed. */
  long bytes();

  /** Sends rows to the first output and {@link SourceColumns#SKIPPED} to the second. */
  void read(Contract contract, Schema columns, Stamp stamp, Output out) throws IOException;
}
