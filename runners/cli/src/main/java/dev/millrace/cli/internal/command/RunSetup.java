package dev.millrace.cli.internal.command;

import static java.util.Objects.requireNonNull;

import dev.millrace.cli.internal.Engine;
import dev.millrace.cli.internal.console.EngineLog;
import dev.millrace.cli.internal.console.Failure;
import dev.millrace.cli.internal.console.Terminal;
import dev.millrace.cli.internal.flags.Arguments;
import dev.millrace.cli.internal.flags.OptionsParser;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.pipelines.internal.PipelineDefinition;
import dev.millrace.pipelines.internal.batch.BatchRunner;
import dev.millrace.pipelines.internal.batch.Job;
import dev.millrace.pipelines.internal.batch.RunOptions;
import dev.millrace.pipelines.internal.batch.StreamRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A pipeline with checked flags, ready to run. Making one changes nothing on disk.
 *
 * @param options those of its bounded jobs
 * @param streamOptions makes those of an unbounded job; null without {@code --streaming}
 */
record RunSetup(
    String pipeline,
    Engine engine,
    RunOptions options,
    Job job,
    @Nullable Supplier<RunOptions> streamOptions) {
  static RunSetup of(PipelineDefinition pipeline, Arguments arguments) {
    Engine engine = Engines.named(arguments);
    OptionsParser<? extends RunOptions> parser = new OptionsParser<>(pipeline.options());
    arguments.checkFlags(parser.flags(), "run " + pipeline.name());
    arguments.checkWords(1);
    Supplier<RunOptions> parse = () -> parser.parse(Engines.withDefaults(engine, arguments));
    RunOptions options = parse.get();
    Job job = pipeline.job(options);
    boolean streaming = options.isStreaming();
    if (streaming) {
      StreamRunner.check(job, options);
      // Runners read this flag too, and a stream begins with bounded jobs.
      options.setStreaming(false);
    }
    return new RunSetup(pipeline.name(), engine, options, job, streaming ? parse : null);
  }

  /** Takes the pipeline's lock on the lake, and sends the engine's log there. */
  BatchRunner open(Terminal terminal, EngineLog log) throws IOException {
    engine.prepare(options);
    BatchRunner runner = BatchRunner.open(job, options, terminal);
    Path lake = Path.of(Storage.locate(requireNonNull(options.getLake())));
    try {
      log.keepIn(lake.resolve("_millrace/logs"), pipeline);
    } catch (IOException e) {
      terminal.warning("Engine logs are not kept. " + Failure.of(e).message());
    }
    Logger.getLogger(RunSetup.class.getName()).info("Running " + pipeline + " on " + engine.name());
    return runner;
  }
}
