package dev.millrace.operations;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.matchesPattern;
import static org.junit.Assert.assertEquals;

import dev.millrace.scenarios.Lake;
import dev.millrace.scenarios.RunningStream;
import dev.millrace.testservers.PaymentFeed;
import dev.millrace.testservers.Peers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.Rule;
import org.junit.Test;

public class BesideAStreamTest {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aStreamGoesOnThroughMaintainAndVerifyAndReportsItsCountsAndLineage()
      throws Exception {
    String topic = Peers.newTopic(1);
    List<String> run = List.of("upi", "--streaming", "--every=100ms", DirectCountingRunner.FLAG);
    Path events = lake.path("events.jsonl");
    // Serving makes the stream keep the versions of tables that maintain then replaces.
    String postgres = Peers.newPostgres();
    long sent;
    try (PaymentFeed feed = new PaymentFeed(topic, 5, 3)) {
      feed.send(50);
      try (RunningStream stream =
          new RunningStream(
              run,
              lake,
              "--input=" + Peers.kafkaUrl(topic),
              "--postgresUrl=" + postgres,
              "--openLineageUrl=" + events.toUri())) {
        for (int wave = 0; wave < 5; wave++) {
          stream.awaitRows(feed.sent());
          if (wave == 2) {
            assertThat(
                lake.command("maintain").succeeds().words(),
                matchesPattern(".* upi_transactions 0 [1-9]\\d* yes .*"));
          }
          feed.send(50);
        }
        lake.command("verify").succeeds();
        sent = feed.sent();
        stream.awaitRows(sent);
        stream.stop().succeeds();
      }
    }

    assertEquals(lake.rows(PaymentFeed.RECOMPUTED), lake.rows(PaymentFeed.TOTALS));
    String totals = "SELECT merchant_id, txn_count, txn_amount FROM merchant_aggregations";
    assertEquals(lake.rows(totals).stream().sorted().toList(), Peers.sql(postgres, totals));
    lake.command("verify").succeeds();
    assertEquals(
        List.of("START BATCH", "COMPLETE BATCH", "START STREAMING", "COMPLETE STREAMING"),
        LineageTest.types(events));
    Map<String, Long> counters = DirectCountingRunner.takeCounters();
    assertEquals(sent, (long) counters.get("read"));
    assertEquals(
        lake.value("SELECT count(*) FROM upi_transactions"),
        ""
            + (counters.get("table.upi_transactions.inserted")
                - counters.get("table.upi_transactions.deleted")));
  }
}
