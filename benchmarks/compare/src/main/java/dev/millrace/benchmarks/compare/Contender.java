package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Millrace on one of its runners, or a peer. */
enum Contender {
  DIRECT,
  SPARK,
  FLINK,
  SPARKSQL,
  DUCKDB;

  private static final int WARM_UP_SHRINK = 1000;

  static List<Contender> chosen() {
    return Stream.of(values()).filter(one -> Bench.isChosen("contenders", one.label())).toList();
  }

  /** The launcher's first run builds the code and its class-data archive. */
  void warmUp() throws IOException, InterruptedException, SQLException {
    Path lake = Bench.emptyFolder("lake");
    run(Workload.CHANGES.shrunk(WARM_UP_SHRINK), 1, lake);
    run(Workload.CHANGES.shrunk(WARM_UP_SHRINK), 2, lake);
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isPeer() {
    return this == SPARKSQL || this == DUCKDB;
  }

  Measurement run(Workload workload, int batch, Path lake)
      throws IOException, InterruptedException, SQLException {
    Path input = workload.input(batch);
    if (!isPeer()) {
      return Measurement.of(millrace(workload.command(), input, lake));
    }
    return Measurement.of(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "@" + Bench.ROOT.resolve("config/engine.args"),
            Bench.HEAP,
            "-XX:+UseParallelGC",
            "-cp",
            System.getProperty("java.class.path"),
            (this == SPARKSQL ? SparkSql.class : DuckDb.class).getName(),
            workload.name(),
            Integer.toString(batch),
            input.toString(),
            lake.toString()));
  }

  List<String> millrace(List<String> flags, Path input, Path lake) {
    List<String> command = new ArrayList<>(List.of(Bench.LAUNCHER, "run"));
    command.addAll(flags);
    command.addAll(List.of("--input=" + input, "--lake=" + lake, "--runner=" + label()));
    return command;
  }

  /** Each table's row count and a sum of its rows' hashes, which no order of rows changes. */
  String digest(Workload workload, Path lake)
      throws IOException, InterruptedException, SQLException {
    List<String> tables = new ArrayList<>();
    for (Map.Entry<String, String> table : new TreeMap<>(workload.results()).entrySet()) {
      String from =
          this == DUCKDB ? "'" + lake.resolve(table.getKey() + ".*.parquet") + "'" : table.getKey();
      tables.add(
          "(SELECT count(*) || ':' || sum(hash(concat_ws('|', %s))) FROM %s)"
              .formatted(table.getValue(), from));
    }
    String query = "SELECT concat_ws(' ', " + String.join(", ", tables) + ") AS digest";
    if (this == DUCKDB) {
      return DuckDb.run(List.of(query));
    }
    List<String> sql = List.of(Bench.LAUNCHER, "sql", "--lake=" + lake, "--format=csv", query);
    return Measurement.of(sql).output().lines().toList().get(1);
  }
}
