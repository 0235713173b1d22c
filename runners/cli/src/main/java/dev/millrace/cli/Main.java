package dev.millrace.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.cli.internal.command.CommandLine;
import dev.millrace.cli.internal.console.Stop;
import dev.millrace.cli.internal.console.Terminal;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;

/** The {@code millrace} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // Standard output carries results alone, whatever a library prints.
    System.setOut(System.err);
    Terminal terminal =
        new Terminal(
            writer(FileDescriptor.out),
            writer(FileDescriptor.err),
            Boolean.getBoolean("millrace.terminal") ? Terminal.Mode.LIVE : Terminal.Mode.PLAIN);
    System.exit(new CommandLine(terminal, Stop.onSignal()).execute(List.of(args)));
  }

  private static Writer writer(FileDescriptor stream) {
    return new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8));
  }
}
