package dev.millrace.cli.internal.command;

import dev.millrace.cli.internal.Engine;
import dev.millrace.cli.internal.flags.Arguments;
import dev.millrace.cli.internal.flags.Flag;
import dev.millrace.cli.internal.flags.Nearest;
import dev.millrace.transforms.internal.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;

/** Finds the engine that {@code --runner} names. The launcher reads that flag the same way. */
final class Engines {
  static final Flag RUNNER =
      Flag.value("runner", "direct, spark or flink, or Beam's class name. Default: direct.");

  private static final List<String> NAMES = List.of("direct", "spark", "flink");

  private Engines() {}

  static Engine named(Arguments arguments) {
    String typed = arguments.value(RUNNER).orElse(NAMES.get(0));
    String simple = typed.substring(typed.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    String name =
        NAMES.stream()
            .filter(known -> simple.matches(known + "(\\w*runner)?"))
            .findFirst()
            .orElseThrow(() -> Nearest.unknown("runner", typed, NAMES));
    for (Engine engine : ServiceLoader.load(Engine.class)) {
      if (engine.name().equals(name)) {
        return engine;
      }
    }
    throw new UsageException(
        "The %s runner is not on the class path. Give --runner=%s on the launcher's command line."
            .formatted(name, name));
  }

  /** Adds the engine's defaults, and spells the runner as Beam does. */
  static Arguments withDefaults(Engine engine, Arguments arguments) {
    List<String> defaults = new ArrayList<>();
    engine.defaults().forEach((name, value) -> defaults.add("--" + name + "=" + value));
    String typed = arguments.value(RUNNER).orElse(engine.name());
    String runner = typed.equalsIgnoreCase(engine.name()) ? engine.runner().getName() : typed;
    return Arguments.parse(List.of("--runner=" + runner))
        .over(arguments)
        .over(Arguments.parse(defaults));
  }
}
