package dev.millrace.io.delta.internal;

import org.apache.beam.sdk.values.PCollection;

/** A write in a graph: the plan, known at once, and the parts that workers will report. */
public record StagedWrite(WritePlan plan, PCollection<StagedPart> parts) {}
