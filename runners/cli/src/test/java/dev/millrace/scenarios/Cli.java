package dev.millrace.scenarios;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assume.assumeTrue;

import dev.millrace.cli.internal.Engine;
import dev.millrace.cli.internal.command.CommandLine;
import dev.millrace.cli.internal.console.Stop;
import dev.millrace.cli.internal.console.Terminal;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;

/** Runs real arguments through the command line, in this JVM. */
public final class Cli {
  /** The engine of the module under test. */
  public static final String RUNNER =
      ServiceLoader.load(Engine.class).findFirst().orElseThrow().name();

  private Cli() {}

  public static Result millrace(String... arguments) {
    return millrace(Stop.onRequest(), List.of(arguments));
  }

  public static Result millrace(Stop stop, List<String> arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode =
        new CommandLine(new Terminal(out, err, Terminal.Mode.PLAIN), stop).execute(arguments);
    return new Result(exitCode, out.toString(), err.toString());
  }

  /** A path in the project's {@code testdata}. */
  public static Path testdata(String relative) {
    return Path.of(System.getProperty("millrace.root"), "testdata", relative);
  }

  /** A path in the public data beside the project. Skips the test where that is absent. */
  public static Path publicData(String relative) {
    Path path = Path.of(System.getProperty("millrace.root"), "../shared/data", relative);
    assumeTrue("The public data is not at " + path, Files.exists(path));
    return path.normalize();
  }

  /** What a command printed, and how it ended. */
  public record Result(int exitCode, String out, String err) {
    /** The output with one space between words, whatever its layout. */
    public String words() {
      return out.replaceAll("\\s+", " ");
    }

    public Result succeeds() {
      assertEquals(out + err, 0, exitCode);
      return this;
    }

    public Result fails(int expectedCode, String message) {
      assertEquals(out + err, expectedCode, exitCode);
      assertThat(err, containsString(message));
      return this;
    }
  }
}
