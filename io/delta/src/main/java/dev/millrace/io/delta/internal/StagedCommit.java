package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.log.DataFile;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to commit files that are already written. It is stored as JSON, and holds no
 * location, so it can be applied by another process after the table has moved.
 *
 * @param id names the write in the log, by which a repeated commit is noticed
 * @param tableId of the table that it was staged on; null if there was none
 * @param baseVersion the version that it was staged on, or -1
 * @param schemaJson the columns written, as a Delta schema
 * @param removed the files to take out; an overwrite takes out all, and lists none
 */
public record StagedCommit(
    String id,
    Operation operation,
    @Nullable String tableId,
    long baseVersion,
    String schemaJson,
    List<String> partitionedBy,
    List<String> clusteredBy,
    boolean deletionVectors,
    List<DataFile> added,
    List<DataFile> removed,
    long inserted,
    long updated,
    long deleted)
    implements Serializable {}
