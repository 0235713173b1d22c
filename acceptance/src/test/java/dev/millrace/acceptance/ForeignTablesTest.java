package dev.millrace.acceptance;

import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class ForeignTablesTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void sqlReadsWhatDeltaSparkWrote() throws Exception {
    Path lake = folder.newFolder("it's a=lake").toPath();
    DeltaSpark.execute(
        lake.resolve("changed"),
        """
        CREATE TABLE $table (id INT, filename STRING, file_index INT, price DECIMAL(9,2),
          seen TIMESTAMP, region STRING, day DATE)
        USING delta PARTITIONED BY (region, day)
        TBLPROPERTIES (delta.enableDeletionVectors = true)""",
        """
        INSERT INTO $table SELECT id, 'f' || id, 7, id / 4, timestamp_micros(id * 1000001),
          element_at(array('a/b =c', 'it\\'s [*]', NULL), int(id % 3) + 1), DATE '2025-03-16'
        FROM range(0, 60, 1, 1)""",
        "DELETE FROM $table WHERE id % 7 = 0",
        "ALTER TABLE $table ADD COLUMNS (tags MAP<STRING, ARRAY<INT>>, never_written BINARY)",
        "INSERT INTO $table (id, region, tags) VALUES (100, 'new', map('k', array(1, NULL)))");
    DeltaSpark.execute(
        lake.resolve("renamed"),
        """
        CREATE TABLE $table (id INT, old STRING, places ARRAY<STRUCT<city: STRING, zip: INT>>,
          part INT)
        USING delta PARTITIONED BY (part) TBLPROPERTIES (delta.columnMapping.mode = 'name')""",
        "INSERT INTO $table VALUES (1, 'a', array(struct('Pune', 411), NULL), 5), (2, 'b', NULL, 6)",
        "ALTER TABLE $table RENAME COLUMN old TO `new name`");

    DeltaSpark.assertSameRows(lake, List.of("changed", "renamed"));
  }
}
