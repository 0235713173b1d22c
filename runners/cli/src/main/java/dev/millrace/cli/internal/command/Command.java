package dev.millrace.cli.internal.command;

import dev.millrace.cli.internal.flags.Arguments;
import java.io.IOException;

/** A word after {@code millrace}. */
interface Command {
  String name();

  /** What it does, in a line. */
  String summary();

  /** The help for what has been typed so far. */
  String help(Arguments arguments);

  /** Takes what follows the command's name, and returns the exit code. */
  int execute(Arguments arguments) throws IOException;
}
