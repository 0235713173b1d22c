package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** The peer to beat: hand-written Spark SQL with Delta's MERGE, tuned for one machine. */
public final class SparkSql {
  private SparkSql() {}

  /** Takes the script's name, the batch, the input folder and the lake. */
  public static void main(String[] args) throws IOException {
    int cores = Runtime.getRuntime().availableProcessors();
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[" + cores + "]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.sql.warehouse.dir", args[3] + "/_warehouse")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
            .config(
                "spark.sql.catalog.spark_catalog",
                "org.apache.spark.sql.delta.catalog.DeltaCatalog")
            .config("spark.sql.shuffle.partitions", 2L * cores)
            .config("spark.sql.autoBroadcastJoinThreshold", "64m")
            .config("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
            .config("spark.shuffle.compress", false)
            .config("spark.databricks.delta.snapshotPartitions", 1L)
            .config("spark.databricks.delta.properties.defaults.enableDeletionVectors", true)
            .getOrCreate()) {
      spark.sparkContext().setLogLevel("ERROR");
      Script.statements(
              "spark/" + args[0] + ".sql",
              Integer.parseInt(args[1]),
              Map.of("input", args[2], "lake", args[3]))
          .forEach(spark::sql);
    }
  }
}
