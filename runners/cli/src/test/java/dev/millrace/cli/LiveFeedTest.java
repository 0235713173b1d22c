package dev.millrace.cli;

import static dev.millrace.scenarios.Cli.millrace;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.millrace.cli.internal.console.Stop;
import dev.millrace.scenarios.Lake;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;

public class LiveFeedTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aFeedEndsAtItsRowsOrOnRequestAndGoesOnWhenStartedAgain() {
    String out = "--out=" + lake.path("in");
    Stop stop = Stop.onRequest();
    stop.request();

    millrace("generate", "upi", out, "--rate=200", "--rows=300").succeeds();
    assertThat(
        millrace(stop, List.of("generate", "upi", out, "--rate=200")).succeeds().out(),
        containsString("Wrote 200 rows"));

    lake.run("upi", "--input=" + lake.path("in")).succeeds();
    assertEquals(
        "500|3|3|0",
        lake.value(
            "SELECT count(*), count(DISTINCT _source_file), count(DISTINCT _change_type),"
                + " (SELECT count(*) FROM conflicts) FROM bronze_upi_transactions"));
  }

  @Test
  public void aRateMustBePositiveAndForAPipelineThatHasAFeed() {
    String out = "--out=" + lake.path("in");

    millrace("generate", "upi", out, "--rate=0").fails(2, "--rate=0: give 1 or more");
    millrace("generate", "sessions", out, "--rate=5").fails(2, "sessions takes no --rate");
  }
}
