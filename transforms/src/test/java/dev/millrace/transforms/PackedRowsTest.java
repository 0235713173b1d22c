package dev.millrace.transforms;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertThrows;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.logicaltypes.FixedPrecisionNumeric;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.joda.time.Duration;
import org.junit.Rule;
import org.junit.Test;

public class PackedRowsTest {
  private static final Schema POINT =
      Schema.builder().addNullableField("x", FieldType.INT32).addDateTimeField("seen").build();

  @Rule public final TestPipeline pipeline = TestPipeline.create();

  private final Schema.Builder columns = Schema.builder();
  private final List<Object> values = new ArrayList<>();

  @Test
  public void everyBeamTypeSurvivesPacking() {
    Row point = Row.withSchema(POINT).addValues(null, new org.joda.time.Instant(-5)).build();
    add(FieldType.BOOLEAN, true);
    add(FieldType.BYTE, (byte) -3);
    add(FieldType.INT16, Short.MIN_VALUE);
    add(FieldType.INT32, Integer.MIN_VALUE);
    add(FieldType.INT64, Long.MAX_VALUE);
    add(FieldType.FLOAT, 0.1f);
    add(FieldType.DOUBLE, -1e300);
    add(FieldType.DECIMAL, new BigDecimal("-1.250"));
    add(FieldType.logicalType(FixedPrecisionNumeric.of(9, 2)), new BigDecimal("39.00"));
    add(FieldType.STRING, "a\0é😀");
    add(FieldType.BYTES, new byte[] {0, -1});
    add(FieldType.logicalType(SqlTypes.DATE), LocalDate.of(1900, 2, 28));
    add(FieldType.logicalType(SqlTypes.TIME), LocalTime.NOON);
    add(FieldType.logicalType(SqlTypes.TIMESTAMP), Instant.parse("1969-12-31T23:59:59.000001Z"));
    add(FieldType.logicalType(SqlTypes.DATETIME), LocalDateTime.of(2025, 3, 16, 10, 0));
    add(FieldType.logicalType(SqlTypes.UUID), new UUID(1, 2));
    add(FieldType.array(FieldType.STRING.withNullable(true)), Arrays.asList("a", null));
    add(FieldType.map(FieldType.STRING, FieldType.row(POINT)), Map.of("p", point));
    Schema schema = columns.build();
    Row full = Row.withSchema(schema).addValues(values).build();
    List<Row> rows = List.of(full, full, Row.nullRow(schema), full);

    PackedRows packed = PackedRows.of(pipeline.apply(Create.of(rows).withRowSchema(schema)));

    PAssert.that(packed.rows()).containsInAnyOrder(rows);
    pipeline.run();
  }

  @Test
  public void refusesWindowedRowsRatherThanMixTheirWindows() {
    pipeline.enableAbandonedNodeEnforcement(false);
    PCollection<Row> windowed =
        pipeline
            .apply(Create.empty(POINT))
            .apply(Window.into(FixedWindows.of(Duration.standardHours(1))));

    Exception refusal = assertThrows(IllegalArgumentException.class, () -> PackedRows.of(windowed));

    assertThat(refusal.getMessage(), containsString("must be bounded and in the global window"));
  }

  private void add(FieldType type, Object value) {
    columns.addNullableField("c" + values.size(), type);
    values.add(value);
  }
}
