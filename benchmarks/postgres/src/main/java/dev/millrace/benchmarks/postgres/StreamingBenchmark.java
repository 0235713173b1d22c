package dev.millrace.benchmarks.postgres;

import static java.util.Objects.requireNonNull;

import dev.millrace.testservers.PaymentFeed;
import dev.millrace.testservers.Peers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.logging.LogManager;

/**
 * Times changes from a Kafka producer until a query in PostgreSQL sees them, through the launcher's
 * {@code run upi --streaming}. The totals are served before the marked transactions.
 */
public final class StreamingBenchmark {
  private static final int TICK_MILLIS = 20;
  private static final int CHANGES_PER_TICK = 40;
  private static final int PARTITIONS = 2;
  private static final int MERCHANTS = 200;
  private static final Duration WARM_UP = Duration.ofSeconds(20);
  private static final Duration MEASURED = Duration.ofSeconds(40);

  private final String topic = Peers.newTopic(PARTITIONS);
  private final String url = Peers.newPostgres();
  private final PaymentFeed feed = new PaymentFeed(topic, MERCHANTS, 1);

  /** When each marked payment that has not been seen yet was due to be sent. */
  private final Map<String, Long> awaited = new ConcurrentHashMap<>();

  private long ticks;

  private StreamingBenchmark() {}

  /** Takes the runner. It must start in the project's root. */
  public static void main(String[] arguments) throws Exception {
    LogManager.getLogManager().reset();
    try (Scratch scratch = Scratch.create()) {
      new StreamingBenchmark()
          .run(arguments.length == 0 ? "flink" : arguments[0], scratch.folder());
    }
  }

  private void run(String runner, Path folder) throws Exception {
    Path output = folder.resolve("output");
    feed.send(100);
    Process stream =
        new ProcessBuilder(
                "./millrace",
                "run",
                "upi",
                "--streaming",
                "--runner=" + runner,
                "--lake=" + folder.resolve("lake"),
                "--input=" + Peers.kafkaUrl(topic),
                "--postgresUrl=" + url)
            .redirectOutput(output.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (feed) {
      while (stream.isAlive() && !Files.readString(output).contains("batch 2 ")) {
        feed.send(1);
        Thread.sleep(500);
      }
      List<Long> delays = measure(stream);
      System.out.printf(
          Locale.ROOT,
          "Kafka to PostgreSQL on %s at %,d changes/s, %,d samples: p50 %.2f s, p99 %.2f s, max %.2f s%n",
          runner,
          CHANGES_PER_TICK * 1000 / TICK_MILLIS,
          delays.size(),
          seconds(delays, 0.5),
          seconds(delays, 0.99),
          seconds(delays, 1));
    } finally {
      stream.destroy();
      stream.waitFor();
    }
  }

  /** Returns the delays in nanoseconds, ascending. */
  private List<Long> measure(Process stream) throws SQLException, InterruptedException {
    long start = System.nanoTime();
    long from = start + WARM_UP.toNanos();
    long until = from + MEASURED.toNanos();
    List<Long> delays = new ArrayList<>();
    ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    try (Connection connection = DriverManager.getConnection(url);
        PreparedStatement query =
            connection.prepareStatement(
                "SELECT transaction_id FROM upi_transactions WHERE transaction_id = ANY (?)")) {
      Future<?> sending =
          clock.scheduleAtFixedRate(
              () -> tick(start, from, until), 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
      while (System.nanoTime() < until || !awaited.isEmpty()) {
        if (!stream.isAlive() || sending.isDone()) {
          throw new IllegalStateException("The stream or its generator has ended");
        }
        query.setArray(1, connection.createArrayOf("text", awaited.keySet().toArray()));
        try (ResultSet seen = query.executeQuery()) {
          while (seen.next()) {
            delays.add(System.nanoTime() - requireNonNull(awaited.remove(seen.getString(1))));
          }
        }
        Thread.sleep(50);
      }
    } finally {
      clock.shutdown();
    }
    Collections.sort(delays);
    return delays;
  }

  /** A generator that falls behind counts against the delay. */
  private void tick(long start, long from, long until) {
    long due = start + TimeUnit.MILLISECONDS.toNanos(TICK_MILLIS * ticks++);
    feed.send(CHANGES_PER_TICK - 1);
    String id = feed.mark((int) (ticks % PARTITIONS));
    if (due >= from && due < until) {
      awaited.put(id, due);
    }
  }

  private static double seconds(List<Long> delays, double share) {
    return delays.get((int) Math.ceil(share * delays.size()) - 1) / 1e9;
  }
}
