package dev.millrace.cli;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.endsWith;
import static org.hamcrest.Matchers.hasItems;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;

import dev.millrace.cli.internal.console.Stop;
import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;

public class RunTest {
  private static final String HEADER = "name,email,date_of_birth,mobile_no";
  private static final String ANN = "Ann Lee,ann@example.com,1990-01-02,12345678";

  @Rule public final Lake lake = new Lake();

  @Test
  public void aRefusedFileGivesExitCode3AfterTheSummaryOfWhatLoaded() throws IOException {
    lake.write("in/good.csv", HEADER, ANN);
    lake.write("in/bad.csv", "name,email", "Bob Ray,bob@example.com");

    Cli.Result run = lake.run("membership", "--input=" + lake.path("in")).fails(3, "bad.csv");

    assertThat(run.out(), containsString("1 row read: 1 accepted, 0 duplicates, 0 quarantined."));
    assertThat(
        run.out().lines().map(line -> line.replaceAll(" +", " ")).toList(),
        hasItems("table inserted updated deleted", "gold_successful_applications 1 0 0"));
    assertThat(run.err(), not(containsString("INFO")));
    assertThat(
        Files.readString(lake.folder().resolve("_millrace/logs/membership.0.log")),
        containsString("Running membership on direct"));
  }

  @Test
  public void aBatchThatIsTooLargeIsRefusedBeforeItStarts() throws IOException {
    lake.write("in/a.csv", HEADER, (ANN + "\n").repeat(50_000));
    String input = "--input=" + lake.path("in");

    lake.run("membership", input, "--maxBatchMegabytes=1")
        .fails(1, "about 3 MiB of input, above --maxBatchMegabytes=1, so nothing was taken.");

    assertEquals("failed|null", lake.value("SELECT status, batch_id FROM processing_log"));
  }

  @Test
  public void aStopRequestEndsALoopAfterTheBatchInHand() throws IOException {
    lake.write("in/a.csv", HEADER, ANN);
    lake.write("in/b.csv", HEADER, ANN);
    Stop stop = Stop.onRequest();
    stop.request();

    Cli.Result run =
        Cli.millrace(
            stop,
            List.of(
                "run",
                "membership",
                lake.flag(),
                "--input=" + lake.path("in"),
                "--every=1h",
                "--maxFilesPerTrigger=1",
                "--runner=DirectRunner"));

    assertThat(run.succeeds().out(), containsString("stopped after 1 batch. 1 row read"));
    assertEquals("1", lake.value("SELECT count(*) FROM bronze_applications"));
  }

  @Test
  public void theDemoRunsTwiceButDeletesNothingThatItDidNotMake() throws IOException {
    Path mine = lake.write("lake/notes.txt", "mine");
    Cli.millrace("demo", "membership", lake.flag()).fails(2, "holds notes.txt");
    Files.delete(mine);

    for (int run = 0; run < 2; run++) {
      assertThat(
          Cli.millrace("demo", "membership", lake.flag()).succeeds().out(),
          allOf(
              containsString("membership: batch 1 in"),
              containsString("What to try next"),
              endsWith("report.html\n")));
    }

    lake.write("lake/notes.txt", "mine");
    Cli.millrace("demo", "membership", lake.flag()).fails(2, "holds notes.txt");
    assertEquals("mine\n", Files.readString(mine));
    assertEquals("2", lake.value("SELECT max(_batch_id) FROM bronze_applications"));
  }
}
