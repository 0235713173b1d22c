package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The workload of apply-changes beside one with ten times the rows and keys. */
final class Tenfold {
  private static final Workload SMALL = Workload.CHANGES;
  private static final Workload LARGE =
      SMALL.resized(10 * SMALL.rows(), 10 * SMALL.keys(), SMALL.more());

  private Tenfold() {}

  /** Every runner's increment goes into the tables that the last runner loaded. */
  static void measure(List<Contender> runners)
      throws IOException, InterruptedException, SQLException {
    Path small = Bench.emptyFolder("loaded-once");
    Path large = Bench.emptyFolder("loaded-tenfold");
    Set<String> digests = new TreeSet<>();
    for (Contender runner : runners) {
      if (runner == Contender.DIRECT) {
        refusal(runner);
        continue;
      }
      Measurement once = runner.run(SMALL, 1, Bench.emptyFolder("loaded-once"));
      Measurement tenfold = runner.run(LARGE, 1, Bench.emptyFolder("loaded-tenfold"));
      digests.add(runner.digest(LARGE, large));
      if (digests.size() > 1) {
        throw new IllegalStateException("The runners' tables differ: " + digests);
      }
      Limits.print("First load of 5 M changes, and of 50 M", runner, beside(once, tenfold));
    }
    for (Contender runner : digests.isEmpty() ? List.<Contender>of() : runners) {
      String times = beside(increment(runner, SMALL, small), increment(runner, LARGE, large));
      Limits.print("50,000 more changes into each", runner, times);
    }
  }

  private static void refusal(Contender runner)
      throws IOException, InterruptedException, SQLException {
    Measurement refused =
        Measurement.of(
            runner.millrace(LARGE.command(), LARGE.input(1), Bench.emptyFolder("lake")), 1);
    if (!refused.output().contains("--maxBatchMegabytes")) {
      throw new IllegalStateException(refused.output());
    }
    Limits.print("First load of 50 M changes", runner, "refused after " + refused);
  }

  private static Measurement increment(Contender runner, Workload workload, Path loaded)
      throws IOException, InterruptedException, SQLException {
    List<Measurement> runs = new ArrayList<>();
    for (int turn = 0; turn < Bench.REPEATS; turn++) {
      runs.add(runner.run(workload, 2, copyOf(loaded)));
    }
    return Measurement.median(runs);
  }

  /** Data files never change, so the copy shares them. */
  private static Path copyOf(Path lake) throws IOException {
    Path copy = Bench.emptyFolder("lake");
    try (Stream<Path> files = Files.walk(lake)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path target = copy.resolve(lake.relativize(file));
        Files.createDirectories(target.getParent());
        if (file.toString().endsWith(".parquet")) {
          Files.createLink(target, file);
        } else {
          Files.copy(file, target);
        }
      }
    }
    return copy;
  }

  private static String beside(Measurement once, Measurement tenfold) {
    return String.format(
        Locale.ROOT, "%s; %s (%.1f×)", once, tenfold, tenfold.seconds() / once.seconds());
  }
}
