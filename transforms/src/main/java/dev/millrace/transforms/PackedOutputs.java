package dev.millrace.transforms;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PInput;
import org.apache.beam.sdk.values.POutput;
import org.apache.beam.sdk.values.PValue;
import org.apache.beam.sdk.values.TupleTag;

/** The result of a transform that has several packed outputs. */
abstract class PackedOutputs implements POutput {
  private final List<PackedRows> outputs;

  PackedOutputs(List<PackedRows> outputs) {
    this.outputs = outputs;
  }

  @Override
  public Pipeline getPipeline() {
    return outputs.get(0).getPipeline();
  }

  @Override
  public Map<TupleTag<?>, PValue> expand() {
    Map<TupleTag<?>, PValue> all = new LinkedHashMap<>();
    outputs.forEach(output -> all.putAll(output.expand()));
    return all;
  }

  @Override
  public void finishSpecifyingOutput(String name, PInput input, PTransform<?, ?> transform) {}
}
