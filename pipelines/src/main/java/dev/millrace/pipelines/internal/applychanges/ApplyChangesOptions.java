package dev.millrace.pipelines.internal.applychanges;

import dev.millrace.pipelines.internal.changes.ChangeOptions;
import java.util.List;
import org.apache.beam.sdk.options.Description;
import org.jspecify.annotations.Nullable;

/** The flags of {@code run apply-changes}. */
public interface ApplyChangesOptions extends ChangeOptions {
  @Description("Only a change in these columns opens a version. By default, any does.")
  @Nullable List<String> getTrackColumns();

  void setTrackColumns(List<String> value);

  @Description("A change in these columns updates the open version in place.")
  @Nullable List<String> getUntrackedColumns();

  void setUntrackedColumns(List<String> value);

  @Description("Columns that show their latest value on every version.")
  @Nullable List<String> getOverwriteColumns();

  void setOverwriteColumns(List<String> value);
}
