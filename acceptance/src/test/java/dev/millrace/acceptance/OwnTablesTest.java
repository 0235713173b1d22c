package dev.millrace.acceptance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Delta Spark reads and changes what our Delta writer wrote. SQL computes the expected rows. */
public class OwnTablesTest {
  private static final String ROWS =
      """
      SELECT id, id % 2 = 0 AS flag, tinyint(-id) AS tiny, smallint(id) AS small,
        int(if(id % 4 = 0, NULL, id)) AS whole, float(id / 10) AS single, id / 3 AS ratio,
        CAST((id - 50) * 0.01 AS DECIMAL(9,2)) AS price,
        CAST((id - 50) * 0.0001 AS DECIMAL(18,4)) AS total,
        CAST((id - 50) || 'e20' AS DECIMAL(38,10)) AS huge, repeat('😀', 40) || id AS text,
        binary('b' || id) AS bytes, DATE '0001-01-01' + int(id * 30000) AS day,
        timestamp_micros((id - 2) * 1000001) AS moment, CAST(moment AS TIMESTAMP_NTZ) AS clock,
        array('a b/c', 'é%:#=', NULL)[id % 3] AS region,
        if(id % 2 = 0, array(), array(int(id), NULL)) AS items, map('k', array('v' || id)) AS tags,
        if(id % 2 = 0 AND NOT merged, NULL,
          named_struct('city', 'c' || id, 'zip', if(merged, int(id), NULL))) AS home,
        if(merged, 'merged', NULL) AS `added later`
      FROM (SELECT id, $merged AS merged FROM range(0, 110, 1, 1))""";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void deltaSparkReadsEveryTypeAfterCompactionCheckpointsMergesAndItsOwnChanges()
      throws Exception {
    Path lake = folder.newFolder("a lake").toPath();
    write(lake, "first");
    Dataset<Row> appended = DeltaSpark.SESSION.sql(ROWS.replace("$merged", "false"));
    assertSame(appended.where("id < 4").drop("added later"), read(lake.resolve("partitions")));

    Dataset<Row> merged =
        DeltaSpark.SESSION
            .sql(ROWS.replace("$merged", "id % 5 = 0 OR id >= 100"))
            .where("id % 7 != 0");
    List<Path> tables = List.of(lake.resolve("vectors"), lake.resolve("rewritten"));
    for (Path table : tables) {
      assertTrue(Files.exists(table.resolve("_delta_log/00000000000000000010.checkpoint.parquet")));
      assertSame(merged, read(table));
    }
    for (long id : new long[] {1, 99, 109}) {
      assertStatisticsKeep(merged.where("id = " + id).first(), tables.get(1));
    }

    DeltaSpark.execute(tables.get(0), "DELETE FROM $table WHERE id = 6");
    DeltaSpark.execute(
        tables.get(1),
        "SET spark.sql.parquet.datetimeRebaseModeInWrite = CORRECTED",
        "OPTIMIZE $table");
    write(lake, "again");
    assertSame(merged.where("id NOT IN (2, 3, 6)"), read(tables.get(0)));
    assertSame(merged.where("id NOT IN (2, 3)"), read(tables.get(1)));
  }

  /** A bound that is too tight would make Spark skip the row's file. */
  private static void assertStatisticsKeep(Row row, Path table) {
    Dataset<Row> found = read(table);
    for (String column : row.schema().fieldNames()) {
      if (!List.of("items", "tags", "home").contains(column)) {
        found = found.where(functions.col(column).eqNullSafe(row.getAs(column)));
      }
    }
    assertEquals(row.toString(), 1, found.collectAsList().size());
  }

  private static Dataset<Row> read(Path table) {
    return DeltaSpark.SESSION.read().format("delta").load(table.toString());
  }

  /** JSON leaves out nulls, so a struct field that only one side has does not count. */
  private static void assertSame(Dataset<Row> expected, Dataset<Row> actual) {
    assertEquals(List.of(expected.columns()), List.of(actual.columns()));
    assertEquals(json(expected), json(actual));
  }

  private static List<String> json(Dataset<Row> rows) {
    String format = "yyyy-MM-dd HH:mm:ss.SSSSSS";
    String options =
        "map('timestampFormat', '%1$s', 'timestampNTZFormat', '%1$s')".formatted(format);
    return rows.selectExpr("to_json(struct(*), " + options + ")").collectAsList().stream()
        .map(row -> row.getString(0))
        .sorted()
        .toList();
  }

  private static void write(Path lake, String phase) throws Exception {
    // The launcher builds the class path on first use.
    Millrace.run(lake, "--help");
    Millrace.run(
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-Dfile.encoding=UTF-8",
            "-cp",
            Files.readString(Millrace.ROOT.resolve("target/run/direct/classpath")).strip(),
            Millrace.ROOT.resolve("acceptance/src/test/resources/WriteTables.java").toString(),
            lake.toString(),
            phase));
  }
}
