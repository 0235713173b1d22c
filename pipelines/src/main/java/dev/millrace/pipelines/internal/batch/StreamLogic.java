package dev.millrace.pipelines.internal.batch;

import java.io.IOException;
import java.io.Serializable;
import org.apache.beam.sdk.schemas.Schema;

/** What a {@link Job} makes of a stream's batches, each of which one worker holds in memory. */
public interface StreamLogic extends Serializable {
  /** Takes the columns of {@link MicroBatch#rows}. */
  Worker start(Schema rows);

  /** Sees each batch in turn, and may cache the tables: it is dropped if a batch fails. */
  @FunctionalInterface
  interface Worker {
    /** Returns false, having staged nothing, if the rows need an ordinary batch. */
    boolean process(MicroBatch batch) throws IOException;
  }
}
