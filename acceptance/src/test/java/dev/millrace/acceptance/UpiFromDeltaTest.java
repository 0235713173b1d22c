package dev.millrace.acceptance;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class UpiFromDeltaTest {
  private static final String PAYMENTS =
      """
      SELECT 'T' || id AS transaction_id,
        timestamp_seconds(1742119200 + id * 7919 %% 14400) AS transaction_timestamp,
        cast(id * 37 %% 1000 / 7 AS DECIMAL(18,2)) AS transaction_amount,
        element_at(array('SUCCESS', 'completed', 'FAILED', 'PENDING'), int(id %% 4) + 1) AS status,
        'M' || id %% 3 AS merchant_id, 'Shop ' || id %% 11 AS merchant_name,
        'C' || id %% 17 AS customer_id, map('try', string(id %% 2)) AS additional_info
      FROM range(%d, %d, 1, 1)""";

  private static final String GROUP_BY =
      """
      SELECT to_utc_timestamp(date_trunc('HOUR',
          from_utc_timestamp(transaction_timestamp, 'Asia/Kolkata')), 'Asia/Kolkata'),
        merchant_id, max_by(merchant_name, struct(transaction_timestamp, transaction_id)),
        count(*), sum(transaction_amount), count_if(ok), sum(if(ok, transaction_amount, 0)),
        count_if(status = 'FAILED'), count_if(status = 'REFUNDED'),
        round(100.0 * count_if(ok) / count(*), 2), count(DISTINCT customer_id),
        min(transaction_timestamp), max(transaction_timestamp)
      FROM (SELECT *, upper(status) IN ('SUCCESS', 'COMPLETED') AS ok FROM delta.`%s`)
      WHERE transaction_amount > 0 GROUP BY 1, 2 ORDER BY 1, 2""";

  private static final String OURS =
      """
      SELECT agg_hour, merchant_id, merchant_name, txn_count, txn_amount, success_count,
        success_amount, failed_count, refunded_count, success_rate, unique_customers,
        first_txn_at, last_txn_at
      FROM delta.`%s` ORDER BY 1, 2""";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void totalsEqualSparksGroupByAfterEachKindOfCommit() throws Exception {
    commitAndCompare(
        """
        CREATE TABLE $table USING delta PARTITIONED BY (merchant_id)
        TBLPROPERTIES (delta.enableChangeDataFeed = true, delta.enableDeletionVectors = true)
        AS"""
            + " "
            + PAYMENTS.formatted(0, 200));
    commitAndCompare("INSERT INTO $table " + PAYMENTS.formatted(200, 300));
    commitAndCompare(
        """
        UPDATE $table SET status = 'REFUNDED',
          merchant_id = if(customer_id = 'C1', 'M9', merchant_id),
          transaction_timestamp = transaction_timestamp + INTERVAL 40 MINUTES,
          transaction_amount = transaction_amount - 20,
          transaction_id = if(customer_id = 'C2', 'moved ' || transaction_id, transaction_id)
        WHERE customer_id IN ('C1', 'C2', 'C3')""");
    commitAndCompare("DELETE FROM $table WHERE merchant_id = 'M9' OR customer_id = 'C5'");
    try (Stream<Path> files = Files.walk(payments())) {
      assertThat(
          files
              .filter(file -> file.getFileName().toString().startsWith("deletion_vector"))
              .toList(),
          not(empty()));
    }
    commitAndCompare(
        """
        MERGE INTO $table old USING (%s) new ON old.transaction_id = new.transaction_id
        WHEN MATCHED AND old.status = 'PENDING' THEN DELETE
        WHEN MATCHED THEN UPDATE SET transaction_amount = new.transaction_amount + 1
        WHEN NOT MATCHED THEN INSERT *"""
            .formatted(PAYMENTS.formatted(150, 350)));
    commitAndCompare("OPTIMIZE $table");
  }

  private void commitAndCompare(String statement) throws Exception {
    Path here = folder.getRoot().toPath();
    DeltaSpark.execute(payments(), statement);

    Millrace.run(here, "run", "upi", "--input=payments", "--lake=lake", "--timeZone=Asia/Kolkata");

    List<Row> expected = DeltaSpark.SESSION.sql(GROUP_BY.formatted(payments())).collectAsList();
    Path totals = here.resolve("lake/merchant_aggregations");
    assertThat(expected, not(empty()));
    assertEquals(
        statement, expected, DeltaSpark.SESSION.sql(OURS.formatted(totals)).collectAsList());
  }

  private Path payments() {
    return folder.getRoot().toPath().resolve("payments");
  }
}
