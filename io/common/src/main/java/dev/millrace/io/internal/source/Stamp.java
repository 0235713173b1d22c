package dev.millrace.io.internal.source;

import java.io.Serializable;
import java.time.Instant;

/** What every row of a batch has as {@code _batch_id} and {@code _ingested_at}. */
public record Stamp(Long batchId, Instant ingestedAt) implements Serializable {}
