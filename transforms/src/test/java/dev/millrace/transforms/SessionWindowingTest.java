package dev.millrace.transforms;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertThrows;

import dev.millrace.transforms.SessionWindowing.ExtendOn;
import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.junit.Rule;
import org.junit.Test;

public class SessionWindowingTest {
  private static final Schema CLICKS =
      Schema.builder()
          .addInt32Field("visitor")
          .addNullableField("what", FieldType.STRING)
          .addField("at", Types.TIMESTAMP)
          .build();
  private static final SessionWindowing WINDOWING =
      SessionWindowing.byKey("visitor")
          .withEventColumn("what")
          .withTimeColumn("at")
          .withTimeout(Duration.ofMinutes(10))
          .withUserActions("click")
          .withTimeZone(ZoneId.of("Asia/Kolkata"));

  @Rule
  public final TestPipeline pipeline = TestPipeline.create().enableAbandonedNodeEnforcement(false);

  @Test
  public void placesEventsAndSumsUpSessionsEitherWayOfExtending() {
    PCollection<Row> clicks =
        clicks(
            "Clicks",
            event("ping", "18:40"),
            event("click", "18:25"),
            event("ping", "18:32"),
            event("click", "18:25"));

    assertRows(
        "Events",
        clicks.apply(WINDOWING),
        "7 click 18:25 true null true 18:25 7#18:25 2025-03-16",
        "7 ping 18:32 false 420 false 18:25 7#18:25 2025-03-17",
        "7 ping 18:40 false 480 false null null 2025-03-17");
    assertRows(
        "Sessions",
        clicks.apply("Any", WINDOWING.withExtendOn(ExtendOn.ANY_EVENT).sessions()),
        "7#18:25 7 18:25 18:40 3 1");
    pipeline.run();
  }

  @Test
  public void aSecondBatchGivesTheChangesToTheFirst() {
    SessionWindowing.Result first =
        PackedRows.of(clicks("First", event("click", "18:20"), event("click", "18:35")))
            .apply("One", WINDOWING.incremental(StoredRows.none(), StoredRows.none()));
    SessionWindowing.Result second =
        PackedRows.of(clicks("Second", event("click", "18:28"), event("click", "18:20")))
            .apply(
                "Two",
                WINDOWING.incremental(
                    StoredRows.of(ChangeColumns.newRows("Events", first.events()).rows()),
                    StoredRows.of(ChangeColumns.newRows("State", first.state()).rows())));

    assertRows(
        "SessionChanges",
        second.sessions().changes().rows(),
        "7#18:20 7 18:20 18:20 1 1 update_preimage",
        "7#18:20 7 18:20 18:35 3 3 update_postimage",
        "7#18:35 7 18:35 18:35 1 1 delete");
    assertRows("Duplicates", second.duplicates().rows(), "7 click 18:20");
    pipeline.run();
  }

  @Test
  public void aNullEventFailsTheJobAndNamesTheColumn() {
    clicks("Clicks", event(null, "10:00")).apply(WINDOWING);

    Exception failure = assertThrows(Pipeline.PipelineExecutionException.class, pipeline::run);

    assertThat(failure.getMessage(), containsString("event whose \"what\" is null"));
  }

  @Test
  public void refusesWrongSettingsWhenTheGraphIsBuilt() {
    PCollection<Row> clicks = clicks("Clicks");

    assertThat(
        refusal(() -> clicks.apply("Missing", WINDOWING.withTimeColumn("when"))),
        containsString("Cannot find column \"when\" (found: visitor, what, at)"));
    assertThat(
        refusal(() -> clicks.apply("Text", WINDOWING.withTimeColumn("what"))),
        containsString("must be TIMESTAMP, but is STRING"));
    assertThat(refusal(() -> WINDOWING.withTimeout(Duration.ZERO)), containsString("above zero"));
    assertThat(refusal(WINDOWING::withUserActions), containsString("at least one user action"));
  }

  private static String refusal(Runnable action) {
    return assertThrows(UsageException.class, action::run).getMessage();
  }

  private PCollection<Row> clicks(String name, Row... events) {
    return pipeline.apply(name, Create.of(List.of(events)).withRowSchema(CLICKS));
  }

  private static Row event(String what, String time) {
    return Row.withSchema(CLICKS)
        .addValues(7, what, Instant.parse("2025-03-16T" + time + ":00Z"))
        .build();
  }

  private static void assertRows(String name, PCollection<Row> rows, String... expected) {
    PAssert.that(
            rows.apply(
                "Show" + name,
                MapElements.into(TypeDescriptors.strings())
                    .via(
                        (Row row) ->
                            row.getValues().stream()
                                .map(String::valueOf)
                                .collect(Collectors.joining(" "))
                                .replaceAll("2025-03-16T|:00Z", ""))))
        .containsInAnyOrder(expected);
  }
}
