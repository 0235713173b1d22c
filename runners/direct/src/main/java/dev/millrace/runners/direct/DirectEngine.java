package dev.millrace.runners.direct;

import dev.millrace.cli.internal.Engine;
import java.util.Map;
import org.apache.beam.runners.direct.DirectOptions;
import org.apache.beam.runners.direct.DirectRunner;

/** Beam's Direct runner, without the checks that copy every element. */
public final class DirectEngine implements Engine {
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
    // Beam's own least is 3. Its scheduler polls without pause on any thread that has no work.
    int threads = Math.max(2, Runtime.getRuntime().availableProcessors());
    // Direct cannot spill a shuffle. Compressed, a batch's shuffles take up to twice its input.
    long megabytes = Runtime.getRuntime().maxMemory() / (3 << 20);
    return Map.of(
        "maxBatchMegabytes",
        Long.toString(megabytes),
        "enforceImmutability",
        "false",
        "enforceEncodability",
        "false",
        "targetParallelism",
        Integer.toString(threads));
  }
}
