package dev.millrace.pipelines.internal.upi;

import static dev.millrace.pipelines.internal.upi.Transactions.AMOUNT;
import static dev.millrace.pipelines.internal.upi.Transactions.ID;
import static dev.millrace.pipelines.internal.upi.Transactions.MERCHANT;
import static dev.millrace.pipelines.internal.upi.Transactions.STATUS;
import static dev.millrace.pipelines.internal.upi.Transactions.TIME;

import dev.millrace.transforms.CdcMultiplierAggregate;
import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.Measure;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.jspecify.annotations.Nullable;

/** The columns of {@code merchant_aggregations}. */
final class MerchantTotals {
  static final String HOUR = "agg_hour";

  static final String COUNT = "txn_count";
  static final String SUCCESSES = "success_count";
  private static final String SUCCESS_AMOUNT = "success_amount";
  private static final String CUSTOMERS = "unique_customers";
  private static final Field RATE = Field.of("success_rate", Types.decimal(5, 2));
  private static final BigDecimal NO_MONEY = new BigDecimal("0.00");

  private MerchantTotals() {}

  static CdcMultiplierAggregate hourly(List<String> successStatuses) {
    String[] success = successStatuses.toArray(String[]::new);
    return CdcMultiplierAggregate.groupBy(MERCHANT)
        .withWindow(HOUR, TIME, Duration.ofHours(1))
        .withMeasure("merchant_name", Measure.latest("merchant_name", TIME, ID))
        .withMeasure("merchant_category", Measure.latest("merchant_category", TIME, ID))
        .withMeasure(COUNT, Measure.count())
        .withMeasure("txn_amount", Measure.sum(AMOUNT))
        .withMeasure(SUCCESSES, Measure.count().where(STATUS, success))
        .withMeasure(SUCCESS_AMOUNT, Measure.sum(AMOUNT).where(STATUS, success))
        .withMeasure("failed_count", Measure.count().where(STATUS, "FAILED"))
        .withMeasure("refunded_count", Measure.count().where(STATUS, "REFUNDED"))
        .withMeasure(CUSTOMERS, Measure.countDistinct("customer_id"))
        .withMeasure("first_txn_at", Measure.min(TIME))
        .withMeasure("last_txn_at", Measure.max(TIME));
  }

  /** Adds the success rate, and gives an hour without a success an amount of zero. */
  static Changelog withSuccessRate(Changelog totals) {
    Schema measured = totals.changes().schema();
    return Changelog.of(
        Packed.map("SuccessRate", totals.changes(), shown(measured), show(measured)),
        totals.keys());
  }

  /** The columns that {@link #show} gives. */
  static Schema shown(Schema measured) {
    List<Field> fields = new ArrayList<>(measured.getFields());
    fields.add(measured.indexOf(CUSTOMERS), RATE);
    return Columns.of(fields);
  }

  static SerializableFunction<Tuple, Tuple> show(Schema measured) {
    Schema shown = shown(measured);
    int rate = shown.indexOf(RATE.getName());
    int[] mapping = Columns.mapping(measured, shown);
    int count = measured.indexOf(COUNT);
    int successes = measured.indexOf(SUCCESSES);
    int amount = shown.indexOf(SUCCESS_AMOUNT);
    return row -> {
      @Nullable Object[] values = row.select(mapping).toArray();
      values[rate] = percent(row.require(successes, Long.class), row.require(count, Long.class));
      values[amount] = values[amount] == null ? NO_MONEY : values[amount];
      return Tuple.of(values);
    };
  }

  private static BigDecimal percent(long part, long whole) {
    return BigDecimal.valueOf(100 * part)
        .divide(BigDecimal.valueOf(whole), 2, RoundingMode.HALF_UP);
  }
}
