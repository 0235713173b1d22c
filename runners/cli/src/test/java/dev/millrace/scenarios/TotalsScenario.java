package dev.millrace.scenarios;

import java.io.IOException;
import org.junit.Rule;
import org.junit.Test;

public class TotalsScenario {
  @Rule public final Lake lake = new Lake();

  @Test
  public void shuffledAndRepeatedPaymentsEqualAGroupByOnKolkatasHours() throws IOException {
    Recomputed.runShuffled(lake, "upi", 4000, "--timeZone=Asia/Kolkata");

    Recomputed.assertSameRows(
        lake,
        """
        WITH last AS (
          SELECT *, transaction_timestamp AS t, transaction_amount AS amount,
            status IN ('SUCCESS', 'COMPLETED') AS ok
          FROM bronze_upi_transactions
          QUALIFY row_number() OVER (PARTITION BY transaction_id ORDER BY _commit_version DESC) = 1)
        SELECT (epoch_ms(t) + 1800000) // 3600000 * 3600000 - 1800000, merchant_id,
          arg_max(merchant_name, t), arg_max(merchant_category, t), count(*), sum(amount),
          count(*) FILTER (ok), coalesce(sum(amount) FILTER (ok), 0),
          count(*) FILTER (status = 'FAILED'), count(*) FILTER (status = 'REFUNDED'),
          (20000 * count(*) FILTER (ok) + count(*)) // (2 * count(*)),
          count(DISTINCT customer_id), min(t), max(t)
        FROM last WHERE _change_type <> 'delete' AND amount > 0 AND merchant_id IS NOT NULL
        GROUP BY 1, 2""",
        """
        SELECT * EXCLUDE (created_at, updated_at)
          REPLACE (epoch_ms(agg_hour) AS agg_hour, (100 * success_rate)::BIGINT AS success_rate)
        FROM merchant_aggregations""");
  }

  @Test
  public void shuffledAndRepeatedOrdersEqualAGroupByOverTheCurrentOnes() throws IOException {
    Recomputed.runShuffled(
        lake,
        "aggregate",
        3000,
        "--table=sales",
        "--keys=order_id",
        "--sequenceBy=seq",
        "--deleteWhen=op=DELETE",
        "--schema=amount DECIMAL(9,2)",
        "--groupBy=country",
        "--window=1d",
        "--timeColumn=ordered_at",
        "--measures=n=count(*),total=sum(amount),low=min(amount),high=max(amount),"
            + "buyers=count(distinct customer_id),prices=count(distinct amount)");

    Recomputed.assertSameRows(
        lake,
        """
        WITH last AS (
          SELECT * FROM bronze_sales WHERE order_id IS NOT NULL
          QUALIFY row_number() OVER (PARTITION BY order_id
            ORDER BY seq DESC, op = 'DELETE', amount DESC) = 1)
        SELECT epoch_ms(ordered_at) // 86400000 * 86400000, country, count(*), sum(amount),
          min(amount), max(amount), count(DISTINCT customer_id), count(DISTINCT amount)
        FROM last WHERE op <> 'DELETE' GROUP BY 1, 2""",
        "SELECT * REPLACE (epoch_ms(window_start) AS window_start) FROM sales");
  }
}
