package dev.millrace.operations;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;

import dev.millrace.pipelines.internal.batch.StoredJob;
import dev.millrace.pipelines.internal.changes.ChangeOptions;
import dev.millrace.pipelines.internal.lake.JobId;
import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.Rule;
import org.junit.Test;

public class StoredJobTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aLakeRemembersTheTablesAndTheLastFlagsOfAJobWhoseInputIsGone() throws IOException {
    lake.write("in/a.csv", "id,seq", "1,1");
    run("--expectOrDrop=old: seq > 0");
    lake.write("in/b.csv", "id,seq", "1,2");
    run("--expect=few: seq IN (1, 2)");
    Files.move(lake.path("in"), lake.path("gone"));

    StoredJob stored = StoredJob.all(lake.folder().toString()).get(0);
    ChangeOptions options = PipelineOptionsFactory.as(ChangeOptions.class);

    assertEquals(new JobId("apply-changes", "t"), stored.job(options).id());
    assertEquals(List.of("few: seq IN (1, 2)"), options.getExpect());
    assertNull(options.getExpectOrDrop());
    assertFalse(stored.lake().deletionVectors());
    assertEquals(
        List.of(Table.bronze("bronze_t"), Table.result("t_current").clusteredBy(List.of("id"))),
        stored.tables().subList(0, 2));
  }

  private void run(String flag) {
    String input = "--input=" + lake.path("in");
    lake.run(
            "apply-changes",
            input,
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq",
            "--deletionVectors=false",
            flag)
        .succeeds();
  }
}
