package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Runs each workload on each contender, in turns, and prints the medians as a Markdown table. */
public final class Comparison {
  private static final List<Integer> BATCHES = List.of(1, 2);

  private final List<Contender> contenders = Contender.chosen();
  private final Map<Cell, List<Measurement>> runs = new HashMap<>();
  private final Map<List<Object>, String> digests = new HashMap<>();

  private record Cell(Workload workload, int batch, Contender contender) {}

  private Comparison() {}

  public static void main(String[] args) throws IOException, InterruptedException, SQLException {
    new Comparison().run();
  }

  private void run() throws IOException, InterruptedException, SQLException {
    long shrink = Long.getLong("shrink", 1);
    List<Workload> workloads =
        Workload.ALL.stream()
            .filter(workload -> Bench.isChosen("workloads", workload.name()))
            .map(workload -> workload.shrunk(shrink))
            .toList();
    for (Contender contender : contenders) {
      if (!contender.isPeer()) {
        contender.warmUp();
      }
    }
    System.out.println("| Workload | " + String.join(" | ", labels()) + " |");
    System.out.println("|---".repeat(contenders.size() + 1) + "|");
    for (Workload workload : workloads) {
      for (int turn = 0; turn < Bench.REPEATS; turn++) {
        for (Contender contender : contenders) {
          measure(workload, contender, turn == 0);
        }
      }
      BATCHES.forEach(batch -> System.out.println(row(workload, batch)));
    }
  }

  private void measure(Workload workload, Contender contender, boolean check)
      throws IOException, InterruptedException, SQLException {
    Path lake = Bench.emptyFolder("lake");
    for (int batch : BATCHES) {
      Measurement run = contender.run(workload, batch, lake);
      String what = "%s, batch %d, %s".formatted(workload.name(), batch, contender.label());
      System.err.println(what + ": " + run);
      if (check) {
        String digest = contender.digest(workload, lake);
        String agreed = digests.computeIfAbsent(List.of(workload, batch), unused -> digest);
        if (!digest.equals(agreed)) {
          throw new IllegalStateException(
              "%s gave %s, but %s gave %s".formatted(what, digest, labels().get(0), agreed));
        }
      }
      runs.computeIfAbsent(new Cell(workload, batch, contender), cell -> new ArrayList<>())
          .add(run);
    }
  }

  private String row(Workload workload, int batch) {
    StringBuilder row = new StringBuilder("| " + workload.name());
    row.append(batch == 1 ? ", first load |" : ", increment |");
    List<Measurement> peer = runs.get(new Cell(workload, batch, Contender.SPARKSQL));
    for (Contender contender : contenders) {
      Measurement median =
          Measurement.median(runs.getOrDefault(new Cell(workload, batch, contender), List.of()));
      row.append(' ').append(median);
      if (peer != null && !contender.isPeer()) {
        double ratio = Measurement.median(peer).seconds() / median.seconds();
        row.append(String.format(Locale.ROOT, " (%.1f×)", ratio));
      }
      row.append(" |");
    }
    return row.toString();
  }

  private List<String> labels() {
    return contenders.stream().map(Contender::label).toList();
  }
}
