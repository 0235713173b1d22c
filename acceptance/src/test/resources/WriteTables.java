import dev.millrace.io.delta.DeltaIO;
import dev.millrace.io.delta.internal.CommitStep;
import dev.millrace.io.delta.internal.Commits;
import dev.millrace.io.delta.internal.Compaction;
import dev.millrace.io.delta.internal.Staging;
import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.io.delta.internal.TableSpec;
import dev.millrace.io.internal.coerce.SchemaText;
import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PBegin;

/**
 * Writes the tables of OwnTablesTest. It runs from source in a process of its own, because Spark
 * and Millrace have different versions of Parquet and of Delta's storage classes.
 */
public final class WriteTables {
  private static final String TYPES =
      """
      id BIGINT, flag BOOLEAN, tiny TINYINT, small SMALLINT, whole INT, single FLOAT, ratio DOUBLE,
      price DECIMAL(9,2), total DECIMAL(18,4), huge DECIMAL(38,10), text STRING, bytes BINARY,
      day DATE, moment TIMESTAMP, clock TIMESTAMP_NTZ, region STRING, items ARRAY<INT>,
      tags MAP<STRING, ARRAY<STRING>>, home STRUCT<city: STRING""";
  private static final Schema FIRST = SchemaText.parse(TYPES + ">");
  private static final Schema WIDER =
      Columns.append(
          SchemaText.parse(TYPES + ", zip: INT>"),
          Schema.Field.nullable("added later", Schema.FieldType.STRING));
  private static final List<String> REGIONS = Arrays.asList("a b/c", "é%:#=", null);

  public static void main(String[] arguments) {
    String lake = arguments[0];
    List<TableSpec> tables =
        List.of(
            new TableSpec(lake + "/vectors", List.of("region"), List.of("id"), true),
            new TableSpec(lake + "/rewritten", List.of(), List.of(), false));
    if (arguments[1].equals("again")) {
      merge(tables, IntStream.of(2, 3).mapToObj(id -> wider(id).append("delete")).toList());
      return;
    }
    Pipeline compact = Pipeline.create();
    for (TableSpec table : tables) {
      for (int batch = 0; batch < 10; batch++) {
        append(table, IntStream.range(10 * batch, 10 * batch + 10));
      }
      Compaction plan =
          Compaction.plan(table, TableSnapshot.load(table.location()).orElseThrow()).orElseThrow();
      compact.apply(
          table.location(),
          PTransform.compose((PBegin in) -> CommitStep.of(plan.stage("Compact", compact), "app", 1)));
    }
    run(compact);
    merge(
        tables,
        IntStream.range(0, 110)
            .filter(id -> id % 7 == 0 || id % 5 == 0 || id >= 100)
            .mapToObj(id -> wider(id).append(id % 7 == 0 ? "delete" : "insert"))
            .toList());
    List<String> scalars = Columns.without(FIRST, List.of("id", "bytes", "items", "tags", "home", "text", "huge")).getFieldNames();
    append(new TableSpec(lake + "/partitions", scalars, List.of(), false), IntStream.range(0, 4));
  }

  private static void append(TableSpec table, IntStream ids) {
    List<Tuple> rows = ids.mapToObj(WriteTables::row).toList();
    Commits.commit(table.location(), Staging.appendNow(table, FIRST, rows));
  }

  private static void merge(List<TableSpec> tables, List<Tuple> changes) {
    Pipeline pipeline = Pipeline.create();
    Changelog changelog =
        Changelog.of(
            Packed.create("Changes", pipeline, ChangeColumns.changelogOf(WIDER), changes),
            List.of("id"));
    tables.forEach(table -> changelog.apply(table.location(), DeltaIO.merge(table.location())));
    run(pipeline);
  }

  private static void run(Pipeline pipeline) {
    if (pipeline.run().waitUntilFinish() != PipelineResult.State.DONE) {
      throw new AssertionError("The pipeline did not finish");
    }
  }

  private static Tuple wider(int id) {
    return row(id).with(FIRST.indexOf("home"), Tuple.of("c" + id, id)).append("merged");
  }

  private static Tuple row(int id) {
    Instant moment = Instant.EPOCH.plus((id - 2) * 1_000_001L, ChronoUnit.MICROS);
    return Tuple.of(
        (long) id,
        id % 2 == 0,
        (byte) -id,
        (short) id,
        id % 4 == 0 ? null : id,
        id / 10f,
        id / 3.0,
        BigDecimal.valueOf(id - 50, 2),
        BigDecimal.valueOf(id - 50, 4),
        BigDecimal.valueOf(id - 50, -20),
        "😀".repeat(40) + id,
        ("b" + id).getBytes(StandardCharsets.UTF_8),
        LocalDate.of(1, 1, 1).plusDays(id * 30_000L),
        moment,
        LocalDateTime.ofInstant(moment, ZoneOffset.UTC),
        REGIONS.get(id % 3),
        id % 2 == 0 ? List.of() : Arrays.asList(id, null),
        Map.of("k", List.of("v" + id)),
        id % 2 == 0 ? null : Tuple.of("c" + id));
  }
}
