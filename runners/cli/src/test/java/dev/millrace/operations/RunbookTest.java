package dev.millrace.operations;

import static org.junit.Assert.assertEquals;

import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;

/** The recipes of docs/operations.md that no other test follows. */
public class RunbookTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aCorrectedRowAndABackfillTakeTheirPlacesInHistory() throws IOException {
    Path options =
        lake.write(
            "customers.yaml",
            "input: " + lake.path("landing"),
            "table: customers",
            "keys: id",
            "sequenceBy: seq");
    String flags = "--optionsFile=" + options;
    lake.write("landing/a.csv", "id,seq,city", "42,10,Lima", ",20,Oslo", "42,30,Pune");
    lake.run("apply-changes", flags).succeeds();

    Files.writeString(
        lake.path("landing/corrected-1.jsonl"), lake.sql("jsonl", correction()).succeeds().out());
    lake.write("archive/old.csv", "id,seq,city", "42,5,Kyiv", "42,10,Lima");
    lake.run("apply-changes", flags, "--input=" + lake.path("archive")).succeeds();
    lake.run("apply-changes", flags).succeeds();

    assertEquals(
        List.of("Kyiv|5|10", "Lima|10|20", "Oslo|20|30", "Pune|30|null"),
        lake.rows("SELECT city, __START_AT, __END_AT FROM customers_history ORDER BY 2"));
    assertEquals("6", lake.value("SELECT count(*) FROM bronze_customers"));
  }

  /** The query as the runbook has it. */
  private static String correction() throws IOException {
    String page =
        Files.readString(Path.of(System.getProperty("millrace.root"), "docs/operations.md"));
    int start = page.indexOf("SELECT '42'");
    return page.substring(start, page.indexOf('"', start));
  }
}
