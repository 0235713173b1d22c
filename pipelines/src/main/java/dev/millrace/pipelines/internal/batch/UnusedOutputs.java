package dev.millrace.pipelines.internal.batch;

import dev.millrace.transforms.internal.pack.Block;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;

/**
 * Gives a consumer to each further output of a step that the job has no use for. Beam 2.70's Spark
 * runner drops the coder of such an output, and then fails on its first element.
 */
final class UnusedOutputs extends Pipeline.PipelineVisitor.Defaults {
  private final Set<PCollection<?>> further = new LinkedHashSet<>();
  private final Set<PCollection<?>> consumed = new HashSet<>();

  private UnusedOutputs() {}

  @SuppressWarnings("unchecked") // The coder tells the type.
  static void drain(Pipeline pipeline) {
    UnusedOutputs outputs = new UnusedOutputs();
    pipeline.traverseTopologically(outputs);
    List<PCollection<Block>> unused =
        outputs.further.stream()
            .filter(
                output ->
                    !outputs.consumed.contains(output) && output.getCoder().equals(Block.CODER))
            .map(output -> (PCollection<Block>) output)
            .toList();
    if (!unused.isEmpty()) {
      PCollectionList.of(unused).apply("UnusedOutputs", Flatten.pCollections());
    }
  }

  @Override
  public void visitPrimitiveTransform(TransformHierarchy.Node step) {
    consumed.addAll(step.getInputs().values());
    if (step.getOutputs().size() > 1) {
      further.addAll(step.getOutputs().values());
    }
  }
}
