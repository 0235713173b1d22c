package dev.millrace.acceptance;

import static org.junit.Assert.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** A lake whose logs an erasure has cut and rewritten is still a standard one. */
public class ErasedLakeTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void deltaSparkReadsTheTablesAfterAnErasureAndFindsNoEarlierVersion() throws Exception {
    Path root = folder.getRoot().toPath();
    Files.write(root.resolve("in.csv"), List.of("id,seq", "ann,1", "bo,1", "ann,", "bo,"));
    Millrace.run(
        root,
        "run",
        "apply-changes",
        "--lake=lake",
        "--input=in.csv",
        "--table=t",
        "--keys=id",
        "--sequenceBy=seq");

    Millrace.run(root, "forget", "--lake=lake", "--pipeline=apply-changes", "--key=ann");

    Path lake = root.resolve("lake");
    for (String table : List.of("t_history", "quarantine")) {
      assertEquals(
          table,
          1,
          DeltaSpark.SESSION
              .read()
              .format("delta")
              .load(lake.resolve(table).toString())
              .collectAsList()
              .size());
    }
    String history = "DESCRIBE HISTORY delta.`" + lake.resolve("t_history") + "`";
    assertEquals(
        "[[PURGE]]",
        DeltaSpark.SESSION.sql(history).select("operation").collectAsList().toString());
  }
}
