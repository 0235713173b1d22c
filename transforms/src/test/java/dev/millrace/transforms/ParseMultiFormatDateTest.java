package dev.millrace.transforms;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.Assert.assertThrows;

import dev.millrace.transforms.internal.DateFormats;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.junit.Rule;
import org.junit.Test;

public class ParseMultiFormatDateTest {
  private static final FieldType DATE = FieldType.logicalType(SqlTypes.DATE);
  private static final Schema TEXT =
      Schema.builder().addNullableField("day", FieldType.STRING).addInt32Field("id").build();
  private static final Schema PARSED =
      Schema.builder().addNullableField("day", DATE).addInt32Field("id").build();

  @Rule public final TestPipeline pipeline = TestPipeline.create();

  @Test
  public void parsesInPlaceOnPlainPackedAndUnboundedRows() {
    Row first = row(TEXT, "02/05/1968", 1);
    Row[] rest = {row(TEXT, "2-5-1968", 2), row(TEXT, "1999-02-31", 3), row(TEXT, null, 4)};
    List<Row> expected =
        List.of(
            row(PARSED, LocalDate.of(1968, 2, 5), 1),
            row(PARSED, LocalDate.of(1968, 5, 2), 2),
            row(PARSED, null, 3),
            row(PARSED, null, 4));
    PCollection<Row> rows = pipeline.apply(Create.of(first, rest).withRowSchema(TEXT));
    PCollection<Row> stream =
        pipeline
            .apply(
                TestStream.create(RowCoder.of(TEXT))
                    .addElements(first, rest)
                    .advanceWatermarkToInfinity())
            .setRowSchema(TEXT);
    ParseMultiFormatDate parse = ParseMultiFormatDate.of("day");

    PAssert.that(rows.apply("Plain", parse)).containsInAnyOrder(expected);
    PAssert.that(stream.apply("Stream", parse)).containsInAnyOrder(expected);
    PAssert.that(PackedRows.of(rows).apply(parse.packed()).rows()).containsInAnyOrder(expected);
    pipeline.run();
  }

  @Test
  public void keepsTheTextBesideADateOfOwnFormats() {
    Schema both = Schema.builder().addFields(TEXT.getFields()).addNullableField("on", DATE).build();
    PCollection<Row> parsed =
        pipeline
            .apply(
                Create.of(row(TEXT, "3 MAR 2020", 1), row(TEXT, "20200304", 2)).withRowSchema(TEXT))
            .apply(
                ParseMultiFormatDate.of("day")
                    .withOutputColumn("on")
                    .withFormats("dd MMM yyyy", "yyyyMMdd"));

    PAssert.that(parsed)
        .containsInAnyOrder(
            row(both, "3 MAR 2020", 1, LocalDate.of(2020, 3, 3)),
            row(both, "20200304", 2, LocalDate.of(2020, 3, 4)));
    pipeline.run();
  }

  @Test
  public void readsEveryDayInEveryDefaultFormatWithOneOrTwoDigits() {
    DateFormats formats = new DateFormats(DateFormats.DEFAULT);
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      LocalDate day = LocalDate.ofEpochDay(random.nextInt(60_000) - 30_000);
      for (String spelling :
          List.of(
              "%1$d-%2$02d-%3$02d",
              "%3$02d-%2$02d-%1$d",
              "%2$02d/%3$02d/%1$d",
              "%1$d/%2$02d/%3$02d",
              "%1$d-%2$d-%3$d",
              "%3$d-%2$d-%1$d",
              "%2$d/%3$d/%1$d",
              " %1$d/%2$d/%3$d ")) {
        String text = spelling.formatted(day.getYear(), day.getMonthValue(), day.getDayOfMonth());
        assertThat(text, formats.parse(text), is(day));
      }
    }
  }

  @Test
  public void givesNullForWhatIsNoDay() {
    DateFormats formats = new DateFormats(DateFormats.DEFAULT);
    for (String text :
        List.of(
            "2001-02-29", "13/01/2000", "2000-00-10", "01/02/03", "2000-01-01x", "", "-1-1-1")) {
      assertThat(text, formats.parse(text), nullValue());
    }
  }

  @Test
  public void refusesAWrongColumnOrFormatWhenTheGraphIsBuilt() {
    pipeline.enableAbandonedNodeEnforcement(false);
    PCollection<Row> rows = pipeline.apply(Create.empty(TEXT));

    assertThat(
        refusal(rows, ParseMultiFormatDate.of("dob")),
        is("Cannot find column \"dob\" (found: day, id)."));
    assertThat(
        refusal(rows, ParseMultiFormatDate.of("id")),
        is("Column \"id\" must be STRING, but is INT."));
    assertThat(
        refusal(rows, ParseMultiFormatDate.of("day").withFormats("yyyy-mm-dd")),
        containsString("Cannot use date format \"yyyy-mm-dd\""));
  }

  private static String refusal(PCollection<Row> rows, ParseMultiFormatDate transform) {
    return assertThrows(IllegalArgumentException.class, () -> rows.apply(transform)).getMessage();
  }

  private static Row row(Schema schema, Object... values) {
    return Row.withSchema(schema).addValues(values).build();
  }
}
