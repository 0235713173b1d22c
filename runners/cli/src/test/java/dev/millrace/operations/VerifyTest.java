package dev.millrace.operations;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.millrace.io.internal.storage.Storage;
import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.Rule;
import org.junit.Test;

public class VerifyTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void everyPipelineAgreesWithItsStoredInputAfterLateBatchesAndMaintain()
      throws IOException {
    lake.command("demo").succeeds();
    lake.command("maintain").succeeds();
    assertEquals("0", lake.value("SELECT count(*) FROM raw_events"));
    Map<Path, String> before = LakeFiles.of(lake);

    String out = lake.command("verify").succeeds().words();

    assertEquals(out, 7, out.split("as of batch 2, the tables agree", -1).length - 1);
    for (String table : List.of("ods_events", "merchant_aggregations", "gold_user_change_audit")) {
      String rows = lake.value("SELECT count(*) FROM " + table);
      assertThat(out, containsString(table + " " + rows + " 0 0 0"));
    }
    assertEquals(before, LakeFiles.of(lake));

    String members = lake.value("SELECT count(*) FROM silver_applications");
    Storage.deleteAll(lake.folder().resolve("silver_applications").toString());
    assertThat(
        lake.command("verify", "--pipeline=membership").fails(3, "--fullRefresh").words(),
        containsString("silver_applications 0 " + members + " 0 0"));
    lake.command("verify", "--pipeline=upi", "--table=sales")
        .fails(2, "It has: aggregate --table=sales, apply-changes --table=customers, membership,");
  }

  @Test
  public void aBatchThatAKilledRunLeftInSomeTablesIsPassedOverUntilMaintainFinishesIt()
      throws IOException {
    lake.write("in/items_1.csv", "id,price", "1,5", "2,6");
    lake.write("in/items_2.csv", "id,price", "1,7");
    lake.run(
            "apply-changes",
            "--input=" + lake.path("in"),
            "--table=t",
            "--keys=id",
            "--snapshots",
            "--maxFilesPerTrigger=1")
        .succeeds();
    Files.delete(lake.folder().resolve("t_history/_delta_log/00000000000000000001.json"));
    Files.delete(
        lake.folder()
            .resolve("_millrace/pipelines/apply-changes.t/batches/000000000000000002.applied"));

    Cli.Result halfway = lake.command("verify").succeeds();
    assertThat(halfway.err(), containsString("Batch 2 of apply-changes --table=t is not yet in"));
    assertThat(halfway.words(), containsString("t_current 2 0 0 0 t_history 2 0 0 0"));

    assertThat(lake.command("maintain").succeeds().err(), containsString("Finishing batch 2"));
    assertThat(
        lake.command("verify").succeeds().words(),
        containsString("t_current 1 0 0 0 t_history 3 0 0 0"));
  }

  @Test
  public void aFolderThatIsNoLakeOrHasAnotherFormatIsRefused() throws IOException {
    lake.command("verify").fails(2, "no pipeline has run there");
    lake.command("maintain").fails(2, "no pipeline has run there");
    assertFalse(Files.exists(lake.folder()));

    lake.write("lake/_millrace/format", "9");
    lake.command("verify").fails(1, "its format is 9");
  }
}
