package dev.millrace.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.junit.Assert.assertEquals;

import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;

/**
 * Gives each pipeline one folder with a file in every {@link InputForm}, each with rows of its own,
 * and files to refuse. The results must equal those of the same rows in one clean file.
 */
public class InputFormsTest {
  private static final String AWKWARD = "Zoë \"Z\",\n€; a|b";
  private static final int ROWS_PER_FORM = 3;

  private static final String CHANGES = "id,at,price,born,note,_change_type";

  @Rule public final Lake clean = new Lake();
  @Rule public final Lake varied = new Lake();

  private final Map<Path, String> refusals = new HashMap<>();
  private final List<String> inputs = new ArrayList<>();
  private final List<InputForm> forms = new ArrayList<>(InputForm.all());

  @Test
  public void applyChanges() throws IOException {
    land("input", CHANGES, "id", InputFormsTest::change);
    refuse("input", "slashes.csv", "id,at\n1,01/02/2025\n", "day-first or month-first");
    run(
        "apply-changes",
        "--table=t",
        "--keys=id",
        "--sequenceBy=at",
        "--schema=price DECIMAL(9,2), born DATE");
    assertSame("SELECT id, \"at\", price, born, note FROM t_current");
    assertSame("SELECT * FROM t_history");
  }

  @Test
  public void aggregate() throws IOException {
    land("input", CHANGES, "at", InputFormsTest::change);
    run(
        "aggregate",
        "--table=t",
        "--keys=id",
        "--sequenceBy=at",
        "--groupBy=id,note",
        "--schema=price DECIMAL(9,2)",
        "--measures=total=sum(price),last=max(at)");
    assertSame("SELECT * FROM t");
  }

  @Test
  public void membership() throws IOException {
    land(
        "input",
        "name,email,date_of_birth,mobile_no",
        "email",
        i -> row(AWKWARD + " Lee" + i, i + "@example.com", day(i), 80_000_000L + i));
    refuse(
        "input",
        "day-first.csv",
        "name,email,date_of_birth,mobile_no\nAl Bo,a@b.com,25/12/1990,12345678\n",
        "are day-first");
    run("membership");
    assertSame("SELECT * FROM gold_successful_applications ");
  }

  @Test
  public void users() throws IOException {
    land(
        "mongoUsers",
        "user_id,uuid,email,city,delivery_address,dt_current_timestamp",
        "user_id",
        i ->
            row((long) i, "%024x".formatted(i), i + "@example.com", "São Paulo", note(i), time(i)));
    land(
        "crmUsers",
        "user_id,first_name,birthday,job,dt_current_timestamp",
        "dt_current_timestamp",
        i -> row((long) i, "Júlia", day(i), note(i), time(i).plusSeconds(60)));
    run("users", "--asOf=2025-06-01");
    assertSame("SELECT * FROM silver_users_unified");
    assertSame("SELECT * FROM silver_users_history WHERE NOT __CURRENT");
    assertSame("SELECT * FROM gold_user_change_audit");
  }

  @Test
  public void taxonomy() throws IOException {
    land(
        "input",
        "product_id,name,parent_id,effective_date",
        "name",
        i -> row((long) i, AWKWARD + i, i % 3 == 0 ? null : i - 1L, day(i)));
    run("taxonomy");
    assertSame("SELECT * FROM product_taxonomy_current");
    assertSame("SELECT * FROM product_taxonomy_history");
  }

  @Test
  public void sessions() throws IOException {
    land(
        "input",
        "user_id,event_id,product_code,timestamp,note",
        "timestamp",
        i -> row((long) i, "a", "007", time(i), note(i)));
    run("sessions");
    assertSame("SELECT * FROM ods_events");
    assertSame("SELECT * FROM ods_sessions");
  }

  @Test
  public void upiFromFlatRows() throws IOException {
    forms.removeIf(InputForm::isDebezium);
    upi();
  }

  @Test
  public void upiFromDebeziumEvents() throws IOException {
    forms.removeIf(form -> !form.isDebezium());
    upi();
    Files.copy(clean.path("input/clean.csv"), varied.path("input/flat.csv"));
    run(varied, "upi").fails(2, "mixes Debezium events and rows with _commit_version");
  }

  private void upi() throws IOException {
    land(
        "input",
        "transaction_id,transaction_timestamp,transaction_amount,status,merchant_id,merchant_name,_change_type,_commit_version",
        "merchant_id",
        i -> row("T" + i, time(i), price(i), "SUCCESS", (long) i, note(i), "insert", 1L));
    run("upi");
    assertSame("SELECT * FROM upi_transactions");
    assertSame("SELECT * EXCLUDE (created_at, updated_at) FROM merchant_aggregations");
  }

  private void land(String flag, String header, String required, IntFunction<List<Object>> rows)
      throws IOException {
    inputs.add(flag);
    List<String> columns = List.of(header.split(","));
    List<List<Object>> all = new ArrayList<>();
    for (InputForm form : forms) {
      InputTable table =
          new InputTable(
                  columns,
                  IntStream.range(all.size(), all.size() + ROWS_PER_FORM).mapToObj(rows).toList())
              .spelling(Instant.class, time -> time.truncatedTo(form.precision()));
      all.addAll(table.rows());
      write(varied, flag, form.file(), form.write().apply(table));
    }
    write(clean, flag, "clean.csv", new InputTable(columns, all).csv().getBytes(UTF_8));

    InputTable other =
        new InputTable(
            columns, IntStream.range(all.size(), all.size() + 20).mapToObj(rows).toList());
    InputTable lacking = other.naming(name -> name.equals(required) ? "other" : name);
    String lacks = "it has no column \"" + required + "\"";
    refuse(flag, "lacking.csv", lacking.csv(), lacks);
    refuse(flag, "lacking.jsonl", lacking.jsonLines(), lacks);
    refuse(flag, "lacking.parquet", lacking.parquet(), lacks);
    refuse(flag, "cut.csv", other.csv() + "1,2", "truncated");
    refuse(flag, "cut.jsonl", cut(other.jsonLines().getBytes(UTF_8)), "truncated");
    refuse(flag, "cut.json", cut(other.objects().toString().getBytes(UTF_8)), "truncated");
    refuse(flag, "cut.csv.gz", cut(InputForm.gzip(other.csv())), "truncated");
    refuse(flag, "cut.parquet", cut(other.parquet()), "truncated");
    refuse(flag, "book.xlsx", "PK\3\4", "not CSV, JSON or Parquet");
  }

  private void refuse(String flag, String file, String text, String cause) throws IOException {
    refuse(flag, file, text.getBytes(UTF_8), cause);
  }

  private void refuse(String flag, String file, byte[] bytes, String cause) throws IOException {
    refusals.put(write(varied, flag, file, bytes), cause);
  }

  private void run(String pipeline, String... flags) {
    run(clean, pipeline, flags).succeeds();
    Cli.Result result = run(varied, pipeline, flags).fails(3, "Cannot read");
    List<String> messages =
        result.err().lines().filter(line -> line.contains("Cannot read")).toList();
    refusals.forEach(
        (file, cause) ->
            assertThat(
                messages, hasItem(allOf(containsString(file + ": "), containsString(cause)))));
    assertThat(messages, hasSize(refusals.size()));
    boolean malformed = forms.stream().anyMatch(form -> form.file().startsWith("malformed"));
    assertEquals(
        Collections.nCopies(
            malformed ? inputs.size() : 0, "[\"malformed\"]|" + InputForm.MALFORMED_ROW + "|4"),
        varied.rows("SELECT reasons, record, source_row FROM quarantine"));
  }

  private Cli.Result run(Lake lake, String pipeline, String... flags) {
    return lake.run(
        pipeline,
        Stream.concat(
                inputs.stream().map(flag -> "--" + flag + "=" + lake.path(flag)),
                Stream.concat(Stream.of(flags), Stream.of("--timeZone=" + InputTable.ZONE)))
            .toArray(String[]::new));
  }

  /** Asserts that both lakes give the same rows, one for each row of input. */
  private void assertSame(String query) {
    List<String> expected = clean.rows(query + " ORDER BY ALL");
    assertThat(expected, hasSize(forms.size() * ROWS_PER_FORM));
    List<String> found = varied.rows(query + " ORDER BY ALL");
    for (int i = 0; i < Math.min(expected.size(), found.size()); i++) {
      assertEquals(query, expected.get(i), found.get(i));
    }
    assertThat(found, hasSize(expected.size()));
  }

  private static Path write(Lake lake, String folder, String file, byte[] bytes)
      throws IOException {
    return Files.write(Files.createDirectories(lake.path(folder)).resolve(file), bytes);
  }

  private static byte[] cut(byte[] bytes) {
    return Arrays.copyOf(bytes, bytes.length - 5);
  }

  private static List<Object> change(int i) {
    return row((long) i, time(i), price(i), day(i), note(i), "insert");
  }

  private static List<Object> row(Object... values) {
    return Arrays.asList(values);
  }

  private static String note(int i) {
    return i % 3 == 1 ? null : AWKWARD;
  }

  private static BigDecimal price(int i) {
    return BigDecimal.valueOf(123_450L + i, 2);
  }

  private static LocalDate day(int i) {
    return LocalDate.of(1990, 1, 1).plusDays(i);
  }

  private static Instant time(int i) {
    return Instant.parse("2025-03-16T17:00:00.123456Z").plusSeconds(61L * i);
  }
}
