package dev.millrace.testservers;

import java.time.Instant;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Sends changes to payments into a topic: mostly inserts, with late, repeated and bad messages. */
public final class PaymentFeed implements AutoCloseable {
  /** Recomputes {@link #TOTALS} from bronze, in SQL. */
  public static final String RECOMPUTED =
      """
      SELECT merchant_id, count(*), sum(transaction_amount), count(*) FILTER (status = 'SUCCESS'),
        count(DISTINCT customer_id), epoch_ms(min(transaction_timestamp)), epoch_ms(max(transaction_timestamp))
      FROM (SELECT * FROM bronze_upi_transactions
        QUALIFY row_number() OVER (PARTITION BY transaction_id ORDER BY _commit_version DESC) = 1)
      WHERE _change_type <> 'delete' AND transaction_amount > 0
      GROUP BY merchant_id, epoch_ms(transaction_timestamp) // 3600000 ORDER BY ALL""";

  public static final String TOTALS =
      """
      SELECT merchant_id, txn_count, txn_amount, success_count, unique_customers,
        epoch_ms(first_txn_at), epoch_ms(last_txn_at)
      FROM merchant_aggregations ORDER BY ALL""";

  private static final Instant START = Instant.parse("2025-03-16T10:00:00Z");
  private static final int RECENT = 5000;

  private final KafkaProducer<String, String> producer = Peers.producer(Map.of("linger.ms", 5));
  private final String topic;
  private final int merchants;
  private final Random random;
  private String heldBack = "not JSON";
  private long version;
  private long payments;
  private long sent;
  private long markers;

  public PaymentFeed(String topic, int merchants, long seed) {
    this.topic = topic;
    this.merchants = merchants;
    random = new Random(seed);
  }

  public synchronized void send(int messages) {
    for (int i = 0; i < messages; i++) {
      String change = next();
      int chance = random.nextInt(1000);
      if (chance < 30) {
        // It goes later, and one time in three now as well.
        publish(null, chance < 10 ? change : heldBack);
        heldBack = change;
      } else {
        publish(null, chance == 30 ? "not JSON" : change);
      }
    }
  }

  /** Sends a payment that never changes to one partition, and returns its id. */
  public synchronized String mark(int partition) {
    String id = "MARK" + markers++;
    publish(partition, change(id, "insert", 1));
    return id;
  }

  /** Waits until the broker has every message. */
  public void flush() {
    producer.flush();
  }

  /** How many messages there are in all. */
  public synchronized long sent() {
    return sent;
  }

  @Override
  public void close() {
    producer.close();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Callers wait for what they sent to come out.
  private void publish(@Nullable Integer partition, String message) {
    // A key of its own spreads a payment's changes over the partitions, out of order.
    producer.send(new ProducerRecord<>(topic, partition, Long.toString(sent++), message));
  }

  private String next() {
    int chance = random.nextInt(100);
    int rupees = random.nextInt(200) == 0 ? -1 : random.nextInt(500);
    if (payments == 0 || chance < 82) {
      return change("T" + payments++, "insert", rupees);
    }
    long earlier = payments - 1 - random.nextLong(Math.min(payments, RECENT));
    return change("T" + earlier, chance < 85 ? "delete" : "update_postimage", rupees);
  }

  private String change(String id, String type, int rupees) {
    int merchant = random.nextInt(merchants);
    return ("{'transaction_id':'%s','transaction_timestamp':'%s','transaction_amount':%s.25,'status':'%s',"
            + "'merchant_id':'M%s','merchant_name':'Shop %5$s','merchant_category':'Grocery',"
            + "'customer_id':'C%s','location_city':'Kochi','payment_instrument':'QR',"
            + "'additional_info':{'device':'phone'},'_change_type':'%s','_commit_version':%s}")
        .formatted(
            id,
            START.plusSeconds(random.nextInt(7200)),
            rupees,
            random.nextInt(10) == 0 ? "FAILED" : "SUCCESS",
            merchant,
            random.nextInt(200 * merchants),
            type,
            ++version)
        .replace('\'', '"');
  }
}
