package dev.millrace.acceptance;

import static java.util.stream.Collectors.joining;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.collection.JavaConverters;

/** Delta Spark, in one session for all tests: a reader and writer that shares no code with ours. */
final class DeltaSpark {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  static final SparkSession SESSION =
      SparkSession.builder()
          .master("local[2]")
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.driver.bindAddress", "127.0.0.1")
          .config("spark.ui.enabled", "false")
          .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
          .config(
              "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
          .config("spark.sql.warehouse.dir", "target/warehouse")
          .config("spark.sql.session.timeZone", "UTC")
          .config("spark.sql.datetime.java8API.enabled", "true")
          .config("spark.sql.shuffle.partitions", "1")
          .config("spark.sql.adaptive.enabled", "false")
          .config("spark.sql.codegen.wholeStage", "false")
          .config("spark.databricks.delta.snapshotPartitions", "1")
          .getOrCreate();

  private DeltaSpark() {}

  /** Runs statements, in which {@code $table} stands for the table. */
  static void execute(Path table, String... statements) {
    for (String statement : statements) {
      SESSION.sql(statement.replace("$table", "delta.`" + table + "`"));
    }
  }

  /** Checks that {@code sql} and Delta Spark see the same rows in tables of one folder. */
  static void assertSameRows(Path lake, List<String> tables) throws Exception {
    String query =
        tables.stream()
            .map(
                table ->
                    "(SELECT list(each_row) FROM \"%1$s\" each_row) AS \"%1$s\"".formatted(table))
            .collect(joining(", ", "SELECT ", ""));
    JsonNode ours = JSON.readTree(Millrace.run(lake, "sql", "--lake=.", "--format=jsonl", query));
    for (String table : tables) {
      List<Row> theirs =
          SESSION.read().format("delta").load(lake.resolve(table).toString()).collectAsList();
      List<String> expected = new ArrayList<>();
      for (Row row : theirs) {
        expected.add(canonical(JSON.readTree(JSON.writeValueAsString(plain(row)))));
      }
      List<String> actual = new ArrayList<>();
      ours.required(table).forEach(row -> actual.add(canonical(row)));
      Collections.sort(expected);
      Collections.sort(actual);
      assertEquals(lake.resolve(table).toString(), expected, actual);
    }
  }

  private static Object plain(Object value) {
    Map<String, Object> entries = new LinkedHashMap<>();
    if (value instanceof Row row) {
      for (String name : row.schema().fieldNames()) {
        entries.put(name, plain(row.getAs(name)));
      }
      return entries;
    }
    if (value instanceof scala.collection.Map<?, ?> map) {
      JavaConverters.mapAsJavaMap(map).forEach((k, v) -> entries.put(k.toString(), plain(v)));
      return entries;
    }
    if (value instanceof scala.collection.Seq<?> items) {
      return JavaConverters.seqAsJavaList(items).stream().map(DeltaSpark::plain).toList();
    }
    if (value instanceof LocalDateTime local) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local);
    }
    return value instanceof Instant || value instanceof LocalDate ? value.toString() : value;
  }

  /** JSON with its keys in order, and numbers without trailing zeros. */
  private static String canonical(JsonNode node) {
    List<String> parts = new ArrayList<>();
    if (node.isObject()) {
      node.properties()
          .forEach(entry -> parts.add(entry.getKey() + ":" + canonical(entry.getValue())));
      return new TreeSet<>(parts).toString();
    }
    if (node.isArray()) {
      node.forEach(item -> parts.add(canonical(item)));
      return parts.toString();
    }
    return node.isNumber()
        ? node.decimalValue().stripTrailingZeros().toPlainString()
        : node.toString();
  }
}
