package dev.millrace.acceptance;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.anyOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class LauncherTest {
  private static final String APPLICATION =
      "name,email,date_of_birth,mobile_no\nZoë Müller,zoe@example.com,1990-01-02,12345678\n";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path here;

  @Before
  public void landAFile() throws IOException {
    here = folder.newFolder("a folder").toPath();
    Files.writeString(Files.createDirectory(here.resolve("in")).resolve("a.csv"), APPLICATION);
  }

  @Test
  public void itWorksThroughLinksFromAnyDirectoryAndInAnyLocale() throws Exception {
    Files.createSymbolicLink(here.resolve("first link"), Millrace.ROOT.resolve("millrace"));
    Path bin = Files.createDirectory(here.resolve("bin"));
    Path link = Files.createSymbolicLink(bin.resolve("millrace"), Path.of("../first link"));
    // The shell spells the argument, since this JVM's own locale may not be able to.
    ProcessBuilder command =
        new ProcessBuilder(
                "bash",
                "-c",
                "exec \"$0\" sql --lake=in --format=csv $'SELECT upper(\\'zo\\xc3\\xab\\') AS a'",
                link.toString())
            .directory(here.toFile());
    command.environment().put("LC_ALL", "C");

    assertEquals("a\nZOË\n", Millrace.run(command));
  }

  @Test
  public void anOptionsFileChoosesTheEngineWhichPrintsNothingAndLeavesNoTemporaryFile()
      throws Exception {
    for (String runner : List.of("SparkRunner", "flink")) {
      Files.writeString(
          here.resolve("run.yaml"), "# runner: direct\ninput: in\nrunner: '" + runner + "'\n");
      Path scratch = folder.newFolder(runner).toPath();
      String lake = "--lake=" + runner;
      ProcessBuilder command =
          Millrace.command(here, "run", "membership", lake, "--optionsFile=run.yaml");
      command
          .environment()
          .merge("MILLRACE_JAVA_OPTS", " -Djava.io.tmpdir=" + scratch, String::concat);
      try (Millrace run = new Millrace(command)) {
        run.endsWith(0);
        assertThat(run.out(), startsWith("membership: batch 1 in"));
        assertThat(run.err(), not(anyOf(containsString("INFO"), containsString("WARN"))));
      }
      assertEquals(List.of(), List.of(scratch.toFile().list()));
      assertEquals(
          runner.equals("flink") ? "runner\nflink\n" : "runner\nspark\n",
          Millrace.run(here, "sql", lake, "--format=csv", "SELECT runner FROM processing_log"));
    }
  }

  @Test
  public void ofTwoRunsStartedAtOnceOneTakesTheInput() throws Exception {
    String[] arguments = {"run", "membership", "--input=in", "--lake=lake"};
    try (Millrace first = Millrace.start(here, arguments);
        Millrace second = Millrace.start(here, arguments)) {
      for (Millrace run : List.of(first, second)) {
        if (run.exitCode() != 0) {
          run.endsWith(1);
          assertThat(run.err(), containsString("Another run of membership"));
        }
      }
    }
    assertEquals("n\n1\n", countOfBronze());
  }

  @Test
  public void aLoopTakesNewFilesKeepsOtherRunsOutAndEndsOnSigterm() throws Exception {
    try (Millrace loop = startLoop("direct")) {
      loop.awaitOutput("batch 1 in");
      try (Millrace other =
          Millrace.start(here, "run", "membership", "--input=in", "--lake=lake")) {
        other.endsWith(1);
        assertThat(other.err(), containsString("Another run of membership"));
      }
      Files.move(Files.writeString(here.resolve("b.csv"), APPLICATION), here.resolve("in/b.csv"));
      loop.awaitOutput("batch 2 in");
      loop.terminate();
      loop.endsWith(0);
      assertThat(loop.out(), containsString("stopped after 2 batches"));
    }
    assertEquals("n\n2\n", countOfBronze());
  }

  @Test
  public void sigtermLetsTheBatchInHandFinishThoughSparkHasAShutdownHook() throws Exception {
    try (Millrace loop = startLoop("spark")) {
      loop.awaitOutput("takes a batch every");
      loop.terminate();
      loop.endsWith(0);
      assertThat(loop.out(), containsString("stopped after 1 batch."));
    }
    assertEquals("n\n1\n", countOfBronze());
  }

  private Millrace startLoop(String runner) throws IOException {
    return Millrace.start(
        here, "run", "membership", "--input=in", "--lake=lake", "--every=1s", "--runner=" + runner);
  }

  private String countOfBronze() throws Exception {
    return Millrace.run(
        here,
        "sql",
        "--lake=lake",
        "--format=csv",
        "SELECT count(*) AS n FROM bronze_applications");
  }
}
