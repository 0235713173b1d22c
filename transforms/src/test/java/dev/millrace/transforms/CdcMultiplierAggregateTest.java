package dev.millrace.transforms;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertThrows;

import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.junit.Rule;
import org.junit.Test;

public class CdcMultiplierAggregateTest {
  private static final Schema PAYMENTS =
      Schema.builder()
          .addNullableField("shop", FieldType.STRING)
          .addField("at", Types.TIMESTAMP)
          .addField("amount", Types.decimal(9, 2))
          .addStringField("status")
          .addStringField("_change_type")
          .build();

  @Rule
  public final TestPipeline pipeline = TestPipeline.create().enableAbandonedNodeEnforcement(false);

  @Test
  public void anUpdateMovesARowToAnotherHourShopOrStatus() {
    PCollection<Row> hourly =
        payments(
                "Payments",
                payment("a", "10:00", "1.10", "OPEN", "insert"),
                payment("a", "10:00", "1.10", "OPEN", "update_preimage"),
                payment("a", "10:00", "1.10", "paid", "update_postimage"),
                payment("a", "10:20", "2.20", "PAID", "insert"),
                payment("a", "10:20", "2.20", "PAID", "update_preimage"),
                payment("a", "10:30", "2.20", "PAID", "update_postimage"),
                payment("b", "10:00", "4.40", "OPEN", "insert"),
                payment("b", "10:00", "4.40", "OPEN", "update_preimage"),
                payment(null, "10:00", "4.40", "OPEN", "update_postimage"))
            .apply(
                CdcMultiplierAggregate.groupBy("shop")
                    .withWindow("hour", "at", Duration.ofHours(1))
                    .withTimeZone(ZoneId.of("Asia/Kolkata"))
                    .withMeasure("n", Measure.count())
                    .withMeasure("paid", Measure.sum("amount").where("status", "PAID"))
                    .withMeasure("status", Measure.latest("status", "at")));

    Schema totals = hourly.getSchema();
    PAssert.that(hourly)
        .containsInAnyOrder(
            row(totals, time("09:30"), "a", 1L, new BigDecimal("1.10"), "paid"),
            row(totals, time("10:30"), "a", 1L, new BigDecimal("2.20"), "PAID"),
            row(totals, time("09:30"), null, 1L, null, "OPEN"));
    pipeline.run();
  }

  @Test
  public void aSecondBatchGivesTheChangesToTheFirst() {
    CdcMultiplierAggregate overall =
        CdcMultiplierAggregate.groupBy()
            .withMeasure("top", Measure.max("amount"))
            .withMeasure("mean", Measure.avg("amount"))
            .withMeasure("shops", Measure.countDistinct("shop"));
    CdcMultiplierAggregate.Result first =
        PackedRows.of(
                payments(
                    "First",
                    payment("a", "10:00", "1.00", "PAID", "insert"),
                    payment("a", "10:00", "1.00", "PAID", "insert"),
                    payment("b", "10:00", "9.00", "PAID", "insert")))
            .apply("One", overall.incremental(StoredRows.none()));
    StoredRows state = StoredRows.of(ChangeColumns.newRows("State", first.state()).rows());

    PCollection<Row> changes =
        PackedRows.of(payments("Second", payment("b", "10:00", "9.00", "PAID", "delete")))
            .apply("Two", overall.incremental(state))
            .totals()
            .changes()
            .rows();

    Schema schema = changes.getSchema();
    PAssert.that(changes)
        .containsInAnyOrder(
            row(schema, new BigDecimal("9.00"), new BigDecimal("3.666667"), 2L, "update_preimage"),
            row(
                schema,
                new BigDecimal("1.00"),
                new BigDecimal("1.000000"),
                1L,
                "update_postimage"));
    pipeline.run();
  }

  @Test
  public void refusesWrongSettingsWhenTheGraphIsBuilt() {
    CdcMultiplierAggregate byShop = CdcMultiplierAggregate.groupBy("shop");
    CdcMultiplierAggregate counted = byShop.withMeasure("n", Measure.count());

    assertRefused(byShop, "needs at least one measure");
    assertRefused(counted.withMeasure("N", Measure.count()), "two columns named \"N\"");
    assertRefused(byShop.withMeasure("s", Measure.sum("price")), "Cannot find column \"price\"");
    assertRefused(byShop.withMeasure("s", Measure.avg("status")), "be a number, but is STRING");
    assertRefused(
        counted.withWindow("hour", "status", Duration.ofHours(1)), "must be a TIMESTAMP or DATE");
  }

  private void assertRefused(CdcMultiplierAggregate aggregate, String message) {
    PCollection<Row> payments = payments("For " + message);
    Exception refusal =
        assertThrows(UsageException.class, () -> payments.apply(message, aggregate));
    assertThat(refusal.getMessage(), containsString(message));
  }

  private PCollection<Row> payments(String name, Row... rows) {
    return pipeline.apply(name, Create.of(List.of(rows)).withRowSchema(PAYMENTS));
  }

  private static Row payment(String shop, String time, String amount, String status, String type) {
    return row(PAYMENTS, shop, time(time), new BigDecimal(amount), status, type);
  }

  private static Instant time(String time) {
    return Instant.parse("2025-03-16T" + time + ":00Z");
  }

  private static Row row(Schema schema, Object... values) {
    return Row.withSchema(schema).attachValues(values);
  }
}
