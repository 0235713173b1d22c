package dev.millrace.cli.internal.command;

import dev.millrace.cli.internal.console.Terminal;
import dev.millrace.cli.internal.console.Text;
import dev.millrace.cli.internal.flags.Arguments;
import dev.millrace.cli.internal.flags.Flag;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.pipelines.internal.PipelineDefinition;
import dev.millrace.transforms.internal.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code millrace generate}. */
record GenerateCommand(Terminal terminal) implements Command {
  private static final Flag OUT = Flag.value("out", "The folder to write the input into.");
  private static final Flag ROWS = Flag.value("rows", "How many rows to write.");
  private static final Flag SEED =
      Flag.value("seed", "The same seed gives the same bytes. Default: 1.");
  private static final List<Flag> FLAGS = List.of(OUT, ROWS, SEED);

  @Override
  public String name() {
    return "generate";
  }

  @Override
  public String summary() {
    return "Writes realistic input for a pipeline, with late, repeated and bad rows.";
  }

  @Override
  public String help(Arguments arguments) {
    String pipeline =
        arguments.words().isEmpty() ? Catalog.names().get(0) : Catalog.named(arguments).name();
    return new Help("generate PIPELINE --out=DIR --rows=N [--seed=N]", summary())
        .terms("Pipelines", Catalog.summaries())
        .flags("Flags", FLAGS)
        .flags("Flags of every command", Flag.COMMON)
        .example("generate " + pipeline + " --out=landing --rows=100000")
        .toString();
  }

  @Override
  public int execute(Arguments arguments) throws IOException {
    PipelineDefinition pipeline = Catalog.named(arguments);
    arguments.checkFlags(FLAGS, name());
    arguments.checkWords(1);
    String out = arguments.require(OUT);
    long rows = wholeNumber(ROWS, arguments.require(ROWS));
    long seed = wholeNumber(SEED, arguments.value(SEED).orElse("1"));
    if (rows < 1) {
      throw new UsageException("Cannot use --rows=%d: give 1 or more.".formatted(rows));
    }
    Path folder = Path.of(Storage.locate(out));
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new UsageException("Cannot use --out=%s: it is a file. Name a folder.".formatted(out));
    }
    terminal.activity("Writing " + Text.count(rows, "row"));
    pipeline.generate(Files.createDirectories(folder), rows, seed);
    terminal.result(
        "Wrote %s for %s to %s.".formatted(Text.count(rows, "row"), pipeline.name(), out));
    return 0;
  }

  private static long wholeNumber(Flag flag, String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new UsageException(
          "Cannot use --%s=%s: give a whole number.".formatted(flag.name(), text), e);
    }
  }
}
