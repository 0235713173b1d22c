package dev.millrace.cli;

import dev.millrace.cli.internal.Engine;
import java.util.Map;
import org.apache.beam.runners.direct.DirectOptions;
import org.apache.beam.runners.direct.DirectRunner;

/** Direct with Beam's own checks left on, for the tests of this module. */
public final class CheckedEngine implements Engine {
  @Override
  public String name() {
    return "direct";
  }

  @Override
  public Class<DirectRunner> runner() {
    return DirectRunner.class;
  }

  @Override
  public Class<DirectOptions> options() {
    return DirectOptions.class;
  }

  @Override
  public Map<String, String> defaults() {
    return Map.of("targetParallelism", "2");
  }
}
