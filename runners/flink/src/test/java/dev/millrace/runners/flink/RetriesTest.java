package dev.millrace.runners.flink;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.Rule;
import org.junit.Test;

/** The soak has the tasks that are run again. */
public class RetriesTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aGateEndsTheJobWithoutARestart() throws IOException {
    lake.write("in/a.csv", "id,seq", "1,1", ",2");

    lake.run(
            "apply-changes",
            "--input=" + lake.path("in"),
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq",
            "--maxInvalidRate=0.1")
        .fails(3, "1 of 2 rows (50.0%) are invalid");

    String log = Files.readString(lake.folder().resolve("_millrace/logs/apply-changes.0.log"));
    assertTrue(log.contains("Using restart back off time strategy FixedDelay"));
    assertFalse(log.contains("RESTARTING"));
  }
}
