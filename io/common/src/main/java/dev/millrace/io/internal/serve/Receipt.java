package dev.millrace.io.internal.serve;

import java.io.Serializable;

/** Proof that some changes were written. Those of an attempt that failed have none. */
public record Receipt(long part, long changes) implements Serializable {}
