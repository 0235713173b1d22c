package dev.millrace.cli.internal.command;

import dev.millrace.cli.internal.flags.Arguments;
import dev.millrace.cli.internal.flags.Nearest;
import dev.millrace.pipelines.internal.PipelineDefinition;
import dev.millrace.pipelines.internal.Pipelines;
import dev.millrace.transforms.internal.UsageException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds pipelines by name. */
final class Catalog {
  private Catalog() {}

  static List<String> names() {
    return Pipelines.all().stream().map(PipelineDefinition::name).toList();
  }

  static Map<String, String> summaries() {
    Map<String, String> summaries = new LinkedHashMap<>();
    Pipelines.all().forEach(pipeline -> summaries.put(pipeline.name(), pipeline.summary()));
    return summaries;
  }

  /** The pipeline that the first word names. */
  static PipelineDefinition named(Arguments arguments) {
    if (arguments.words().isEmpty()) {
      throw new UsageException("Name a pipeline: %s.".formatted(String.join(", ", names())));
    }
    String name = arguments.words().get(0);
    return Pipelines.named(name).orElseThrow(() -> Nearest.unknown("pipeline", name, names()));
  }
}
