package dev.millrace.scenarios;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.millrace.testservers.PaymentFeed;
import dev.millrace.testservers.Peers;
import org.junit.Rule;
import org.junit.Test;

public class StreamingScenario {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aStreamTakesEachMessageOnceAndServesTheTotals() throws Exception {
    String topic = Peers.newTopic(2);
    String postgres = Peers.newPostgres();
    Cli.Result result;
    long sent;
    try (PaymentFeed feed = new PaymentFeed(topic, 12, 1)) {
      feed.send(300);
      try (RunningStream stream =
          new RunningStream(
              lake, "--input=" + Peers.kafkaUrl(topic), "--postgresUrl=" + postgres)) {
        stream.awaitRows(feed.sent());
        feed.send(700);
        sent = feed.sent();
        stream.awaitRows(sent);
        result = stream.stop().succeeds();
      }
    }

    assertThat(
        result.err(),
        containsString(
            Cli.RUNNER.equals("spark") ? "--streaming runs repeated batches" : "upi streams"));
    assertThat(result.out(), containsString("upi: stopped after"));
    assertEquals(
        "" + sent, lake.value("SELECT sum(processed_records)::BIGINT FROM processing_log"));
    Recomputed.assertSameRows(lake, PaymentFeed.RECOMPUTED, PaymentFeed.TOTALS);
    String totals = "SELECT merchant_id, txn_count, txn_amount FROM merchant_aggregations";
    assertEquals(lake.rows(totals).stream().sorted().toList(), Peers.sql(postgres, totals));
  }
}
