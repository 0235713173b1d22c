package dev.millrace.io.delta.internal;

import java.util.List;
import java.util.OptionalLong;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
import org.jspecify.annotations.Nullable;

/** Ends a graph by committing one write, once all its parts are there. */
public final class CommitStep {
  private CommitStep() {}

  /**
   * Returns the one element that says the commit is done: the table's version after it.
   *
   * @param appId with the version, the transaction to record; or null
   */
  public static PCollection<Long> of(StagedWrite write, @Nullable String appId, long version) {
    PCollectionView<List<StagedPart>> parts = write.parts().apply("Gather", View.asList());
    return write
        .parts()
        .getPipeline()
        .apply("Once", Create.of(write.plan().location()))
        .apply(
            "Commit",
            ParDo.of(new CommitFn(write.plan(), parts, appId, version)).withSideInputs(parts));
  }

  private static final class CommitFn extends DoFn<String, Long> {
    private static final long serialVersionUID = 1L;

    private final WritePlan plan;
    private final PCollectionView<List<StagedPart>> parts;
    private final @Nullable String appId;
    private final long version;

    CommitFn(
        WritePlan plan,
        PCollectionView<List<StagedPart>> parts,
        @Nullable String appId,
        long version) {
      this.plan = plan;
      this.parts = parts;
      this.appId = appId;
      this.version = version;
    }

    @ProcessElement
    public void process(ProcessContext context) {
      String location = context.element();
      StagedCommit staged = plan.assemble(context.sideInput(parts));
      if (appId == null) {
        Commits.commit(location, staged);
      } else {
        Commits.commit(location, staged, appId, version);
      }
      context.output(TableSnapshot.require(location, OptionalLong.empty()).version());
    }
  }
}
