package dev.millrace.transforms;

import java.util.function.Function;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PInput;
import org.apache.beam.sdk.values.POutput;

/** A named composite transform whose body, unlike that of PTransform.compose, is not serialized. */
final class Composite<InputT extends PInput, OutputT extends POutput>
    extends PTransform<InputT, OutputT> {
  private static final long serialVersionUID = 1L;

  private final transient Function<InputT, OutputT> body;

  private Composite(String name, Function<InputT, OutputT> body) {
    super(name);
    this.body = body;
  }

  static <InputT extends PInput, OutputT extends POutput> PTransform<InputT, OutputT> of(
      String name, Function<InputT, OutputT> body) {
    return new Composite<>(name, body);
  }

  @Override
  public OutputT expand(InputT input) {
    return body.apply(input);
  }
}
