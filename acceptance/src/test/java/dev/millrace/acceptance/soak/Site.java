package dev.millrace.acceptance.soak;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.junit.Assert.assertEquals;

import dev.millrace.acceptance.Millrace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A folder in which commands run: a lake, scratch files, and a log of all that was printed. */
record Site(Path folder) {
  /** Short runs start quickest like this. */
  private static final String JAVA_FLAGS =
      "-Xmx2g -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-PrintWarnings" + " -Xverify:none";

  static Site create(Path folder, Path agent) throws IOException {
    Files.createDirectories(folder.resolve("lake"));
    Path scratch = Files.createDirectories(folder.resolve("tmp"));
    // In a file, since the launcher splits its variable at spaces.
    Files.writeString(
        folder.resolve("agent.args"),
        "\"-javaagent:%s\" \"-Djava.io.tmpdir=%s\"".formatted(agent, scratch));
    return new Site(folder);
  }

  static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> paths = Files.walk(folder)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  Path lake() {
    return folder.resolve("lake");
  }

  Millrace start(List<String> arguments) throws IOException {
    return new Millrace(command(arguments));
  }

  Millrace start(List<String> arguments, Aim aim) throws IOException {
    ProcessBuilder command = command(arguments);
    command.command().addAll(0, Mounts.prefix(aim.kind()));
    command.environment().put(Saboteur.AIM, aim.toString());
    log("Aiming at " + aim);
    return new Millrace(command);
  }

  /** Waits for the end of a command, and logs it. */
  Ending await(Millrace process) throws Exception {
    Ending ending = new Ending(process.exitCode(), process.out(), process.err());
    log(ending.err() + "Exit code " + ending.code() + "\n");
    return ending;
  }

  /** Runs a command that must succeed, and returns its standard output. */
  String succeed(List<String> arguments) throws Exception {
    try (Millrace process = start(arguments)) {
      Ending ending = await(process);
      assertEquals(ending.err(), 0, ending.code());
      return ending.out();
    }
  }

  private ProcessBuilder command(List<String> arguments) throws IOException {
    log("$ millrace " + String.join(" ", arguments));
    ProcessBuilder command = Millrace.command(folder, arguments.toArray(String[]::new));
    // The word "agent" also keeps the launcher from making a class-data archive.
    command.environment().put("MILLRACE_JAVA_OPTS", JAVA_FLAGS + " @agent.args");
    command.environment().put("XDG_STATE_HOME", folder.resolve("state").toString());
    command.environment().put("LC_ALL", "C.UTF-8");
    return command;
  }

  private void log(String text) throws IOException {
    Files.writeString(folder.resolve("commands.log"), text + "\n", CREATE, APPEND);
  }

  /** How a command ended. */
  record Ending(int code, String out, String err) {}
}
