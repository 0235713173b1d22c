package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Measures Millrace alone at the edges: small runs, many runs, a hot key, ten times the data. */
public final class Limits {
  private static final int SMALL_BATCHES = 200;
  private static final int SMALL_BATCH_ROWS = 1000;
  private static final Workload CHANGES = Workload.CHANGES;

  private Limits() {}

  public static void main(String[] args) throws IOException, InterruptedException, SQLException {
    System.out.println("| Case | Runner | Result |\n|---|---|---|");
    List<Contender> runners = Contender.chosen().stream().filter(one -> !one.isPeer()).toList();
    for (Contender runner : runners) {
      runner.warmUp();
      if (Bench.isChosen("cases", "membership")) {
        membership(runner, 4999);
        membership(runner, 1_000_000);
      }
      if (Bench.isChosen("cases", "batches")) {
        smallBatches(runner);
      }
      if (Bench.isChosen("cases", "hotkey")) {
        Workload oneKey = CHANGES.resized(CHANGES.rows(), 1, 0);
        print("One key with 5 M events", runner, runner.run(oneKey, 1, Bench.emptyFolder("lake")));
      }
    }
    if (Bench.isChosen("cases", "tenfold")) {
      Tenfold.measure(runners);
    }
  }

  private static void membership(Contender runner, int rows)
      throws IOException, InterruptedException {
    Path input = Bench.emptyFolder("applications");
    Measurement.of(
        List.of(Bench.LAUNCHER, "generate", "membership", "--out=" + input, "--rows=" + rows));
    List<Measurement> loads = new ArrayList<>();
    List<Measurement> idle = new ArrayList<>();
    for (int turn = 0; turn < Bench.REPEATS; turn++) {
      List<String> run = runner.millrace(List.of("membership"), input, Bench.emptyFolder("lake"));
      loads.add(Measurement.of(run));
      idle.add(Measurement.of(run));
    }
    print(
        String.format(Locale.ROOT, "membership, %,d rows", rows),
        runner,
        Measurement.median(loads));
    print("Then a run with nothing new", runner, Measurement.median(idle));
  }

  /** One process takes the batches, as under {@code --every}; its log has the time of each. */
  private static void smallBatches(Contender runner)
      throws IOException, InterruptedException, SQLException {
    long rows = (long) SMALL_BATCHES * SMALL_BATCH_ROWS;
    List<String> lines =
        Files.readAllLines(CHANGES.resized(rows, rows / 5, 0).input(1).resolve("changes.csv"));
    Path input = Bench.emptyFolder("small");
    for (int batch = 0; batch < SMALL_BATCHES; batch++) {
      List<String> file = new ArrayList<>(lines.subList(0, 1));
      file.addAll(lines.subList(1 + batch * SMALL_BATCH_ROWS, 1 + (batch + 1) * SMALL_BATCH_ROWS));
      Files.write(input.resolve((1000 + batch) + ".csv"), file);
    }
    Path lake = Bench.emptyFolder("lake");
    List<String> run = runner.millrace(CHANGES.command(), input, lake);
    run.add("--maxFilesPerTrigger=1");
    Measurement whole = Measurement.of(run);
    String query =
        """
        SELECT printf('second %.2f s; last 20: median %.2f s; slowest after the first %.2f s',
          max(s) FILTER (batch_id = 2), median(s) FILTER (batch_id > 180), max(s) FILTER (batch_id > 1))
        FROM (SELECT batch_id, process_duration_seconds AS s FROM processing_log)
        """;
    String times =
        Measurement.of(List.of(Bench.LAUNCHER, "sql", "--lake=" + lake, "--format=csv", query))
            .output();
    print(
        "200 batches of 1,000 rows",
        runner,
        whole + " in all; " + times.strip().lines().reduce("", (before, last) -> last));
  }

  static void print(String name, Contender runner, Object result) {
    System.out.println("| " + name + " | " + runner.label() + " | " + result + " |");
  }
}
