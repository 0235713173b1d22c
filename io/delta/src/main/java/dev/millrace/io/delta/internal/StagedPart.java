package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.log.DataFile;
import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.SerializableCoder;

/**
 * What one task did for a write.
 *
 * @param location of the table
 * @param writeId tells the parts of several writes apart
 * @param added the files written
 * @param removed the files that the task rewrote
 * @param hidden rows to hide with deletion vectors
 * @param newRows how many of the rows written are not mere copies
 * @param updated how many stored rows they replace
 * @param deleted how many other stored rows go
 */
public record StagedPart(
    String location,
    String writeId,
    List<DataFile> added,
    List<DataFile> removed,
    List<HiddenRows> hidden,
    long newRows,
    long updated,
    long deleted)
    implements Serializable {

  public static final Coder<StagedPart> CODER = SerializableCoder.of(StagedPart.class);
}
