package dev.millrace.pipelines.internal.taxonomy;

import dev.millrace.pipelines.internal.changes.SnapshotOptions;
import org.apache.beam.sdk.options.Description;
import org.jspecify.annotations.Nullable;

/** The flags of {@code run taxonomy}. */
public interface TaxonomyOptions extends SnapshotOptions {
  @Description("A folder of dated drops, such as yyyy=2025/mm=03/dd=16/. Required.")
  @Nullable String getInput();

  void setInput(String value);
}
