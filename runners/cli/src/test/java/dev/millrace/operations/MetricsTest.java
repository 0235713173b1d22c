package dev.millrace.operations;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;

import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;

public class MetricsTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void theCountsOfABatchAreBeamCounters() throws IOException {
    lake.write("in/a.csv", "id,seq,n", "a,1,1", "a,1,1", "a,1,2", "b,1,-5", ",1,1", "c,1,many");

    Cli.Result run =
        Cli.millrace(
            "run",
            "apply-changes",
            lake.flag(),
            DirectCountingRunner.FLAG,
            "--input=" + lake.path("in"),
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq",
            "--schema=n BIGINT",
            "--expect=positive: n > 0");

    assertThat(run.succeeds().out(), not(containsString("expectation.")));
    Map<String, Long> counters = DirectCountingRunner.takeCounters();
    assertEquals(
        counters.toString(),
        List.of(1L, 6L, 4L, 1L, 1L, 1L, 1L, 4L, 2L, 6L, 3L, 1L, 0L),
        Stream.of(
                "batches",
                "read",
                "accepted",
                "duplicates",
                "quarantined",
                "rescued",
                "conflicts",
                "expectation.t.positive.passed",
                "expectation.t.positive.failed",
                "table.bronze_t.inserted",
                "table.t_current.inserted",
                "table.quarantine.inserted",
                "erased")
            .map(counters::get)
            .toList());
  }
}
