package dev.millrace.pipelines.internal.batch;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItems;
import static org.hamcrest.Matchers.is;
import static org.junit.Assert.assertThrows;

import dev.millrace.pipelines.internal.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.Rule;
import org.junit.Test;

/** Stops a batch at each point between its atomic steps, and lets the next run repair the lake. */
public class CrashTest {
  private static final List<String> POINTS = new CopyOnWriteArrayList<>();
  private static final List<String> TABLES =
      List.of("words_bronze", "word_counts", "quarantine", "expectation_results", "conflicts");

  @Rule public final TestLake lake = new TestLake();

  @Test
  public void theNextRunRepairsACrashBeforeAndAfterEachCommit() throws IOException {
    lake.land("1.csv", "word,n", "a,1", "b,1", ",7");
    List<List<String>> afterFirst = crashEverywhere("first");
    lake.land("2.csv", "word,n", "a,2", "c,5", "d,oops");

    assertThat(afterFirst.get(1), is(List.of("a|1", "b|1")));
    assertThat(crashEverywhere("second").get(1), is(List.of("a|3", "b|1", "c|5")));
  }

  @Test
  public void aRecordedBatchIsFinishedEvenIfItsInputIsGone() throws IOException {
    lake.land("1.csv", "word,n", "a,1");
    crashAt("after the record");
    Files.delete(lake.landing().resolve("1.csv"));

    RunSummary summary = lake.run(new WordJob(lake));

    assertThat(lake.rows("word_counts"), is(List.of("a|1")));
    assertThat(summary.batches(), is(List.of(1L)));
    assertThat(lake.warnings(), hasItems(containsString("Finishing batch 1")));
  }

  @Test
  public void aRebuildFinishesABatchWhoseResultTableWasLost() throws IOException {
    lake.land("1.csv", "word,n", "a,1");
    lake.run(new WordJob(lake));
    lake.land("2.csv", "word,n", "a,2");
    crashAt("after the record");
    lake.deleteTable("word_counts");

    Exception stuck = assertThrows(RuntimeException.class, () -> lake.run(new WordJob(lake)));
    lake.run(new WordJob(lake), "--fullRefresh");

    assertThat(stuck.getMessage(), containsString("Pass --fullRefresh"));
    assertThat(lake.rows("word_counts"), is(List.of("a|3")));
  }

  /** Returns the tables of an undisturbed run, which each crashed and repaired run must equal. */
  private List<List<String>> crashEverywhere(String name) throws IOException {
    lake.save(name);
    POINTS.clear();
    run(point -> POINTS.add(point));
    List<List<String>> undisturbed = tables();
    assertThat(POINTS, hasItems("before the record", "after words_bronze", "after processing_log"));

    for (String point : List.copyOf(POINTS)) {
      lake.restore(name);
      crashAt(point);
      lake.run(new WordJob(lake));
      assertThat(point, tables(), is(undisturbed));
    }
    assertThat(lake.run(new WordJob(lake)).batches(), empty());
    return undisturbed;
  }

  private void crashAt(String target) {
    CommitListener crash =
        point -> {
          if (point.equals(target)) {
            throw new IllegalStateException("Crash " + point);
          }
        };
    Exception failure = assertThrows(RuntimeException.class, () -> run(crash));
    assertThat(failure.getMessage(), containsString("Crash " + target));
  }

  private void run(CommitListener listener) throws IOException {
    RunOptions options = lake.options(RunOptions.class);
    try (BatchRunner runner = new BatchRunner(new WordJob(lake), options, lake, listener)) {
      runner.runAvailable();
    }
  }

  private List<List<String>> tables() throws IOException {
    List<List<String>> tables = new ArrayList<>();
    for (String table : TABLES) {
      tables.add(lake.rows(table));
    }
    return tables;
  }
}
