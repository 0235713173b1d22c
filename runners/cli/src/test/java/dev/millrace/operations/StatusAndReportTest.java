package dev.millrace.operations;

import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.endsWith;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import dev.millrace.testservers.Servers;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Rule;
import org.junit.Test;

/** One lake, looked at in both ways. */
public class StatusAndReportTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  @ClassRule public static final Lake LAKE = new Lake();
  @Rule public final Lake blank = new Lake();

  @BeforeClass
  public static void fillTheLake() throws IOException {
    String mongo = "--mongoUri=" + Servers.mongoUri(Servers.uniqueName());
    String input = Payments.write(LAKE, "2025-03-16T10", MARKUP, "SSSII");
    LAKE.run("upi", input, mongo).succeeds();
    // An invalid row changes bronze alone, and so leaves no target behind.
    Payments.write(LAKE, "2025-03-16T11", MARKUP, "I");
    LAKE.run("upi", input).succeeds();
    assertEquals(
        List.of("level|0", "level|0"), rows(status(0), "targets", "state", "versions_behind"));

    Payments.write(LAKE, "2025-03-16T12", MARKUP, "F");
    // A port that is bound, and not listened on, refuses connections.
    try (Socket closed = new Socket()) {
      closed.bind(new InetSocketAddress("127.0.0.1", 0));
      String down = "jdbc:postgresql://127.0.0.1:%d/shop?user=me&password=private-word";
      LAKE.run(
              "upi",
              input,
              "--retryFor=1ms",
              "--postgresUrl=" + down.formatted(closed.getLocalPort()))
          .fails(1, "Cannot serve");
    }
    LAKE.write(
        "events/a.csv",
        "user_id,event_id,product_code,timestamp",
        "private-1,a,p,2025-03-16T10:00:00Z",
        "private-1,a,p,2025-03-16T10:01:00Z",
        "private-2,a,p,2025-03-16T10:00:00Z");
    LAKE.run("sessions", "--input=" + LAKE.path("events")).succeeds();
    LAKE.run(
            "users",
            "--mongoUsers=" + Cli.testdata("users/first/mongodb"),
            "--crmUsers=" + Cli.testdata("users/first/crm"))
        .succeeds();
  }

  @Test
  public void statusCountsWhatSqlCountsAndWritesNothing() throws IOException {
    List<String> before = files();
    JsonNode status = status(3);
    assertEquals(before, files());

    List<String> counts =
        LAKE.rows("SHOW TABLES").stream()
            .map(name -> "SELECT '%1$s', count(*) FROM %1$s".formatted(name))
            .toList();
    assertEquals(
        LAKE.rows(String.join(" UNION ALL ", counts)).stream().sorted().toList(),
        rows(status, "tables", "name", "rows").stream().sorted().toList());
    assertThat(
        rows(status, "quarantine", "pipeline", "reason", "rows"), hasItem("upi|invalid_amount|3"));
    assertEquals(
        List.of("sessions|succeeded|3", "upi|failed|1", "upi|succeeded|1", "upi|succeeded|5"),
        rows(status, "runs", "pipeline", "status", "rows").subList(1, 5));
    assertEquals(List.of("upi|failed_run"), rows(status, "alerts", "pipeline", "kind"));
    Instant changed = Instant.parse(status.at("/tables/0/changed_at").textValue());
    assertTrue(changed.isAfter(Instant.parse(status.at("/runs/2/start_time").textValue())));
  }

  @Test
  public void statusKnowsEachTargetsLagWithoutAskingIt() throws IOException {
    JsonNode status = status(3);
    assertEquals(
        List.of(
            "merchant_aggregations|behind|0",
            "upi_transactions|behind|0",
            "merchant_aggregations|failing|null",
            "upi_transactions|failing|null"),
        rows(status, "targets", "table", "state", "served_version"));
    assertThat(status.toString(), not(containsString("private-word")));
    assertThat(
        Cli.millrace("status", LAKE.flag()).out(),
        allOf(containsString(" behind\n"), containsString("never served; the last try failed")));
    assertThat(
        Cli.millrace("status", LAKE.flag(), "--pipeline=sessions").succeeds().out(),
        allOf(endsWith("No alert is active.\n"), not(containsString("upi_transactions"))));
  }

  @Test
  public void theReportHasTheFiguresButNoPersonalValueMarkupOrLink() throws IOException {
    Path out = blank.path("new/page.html");
    Cli.millrace("report", LAKE.flag(), "--out=" + out).succeeds();
    String html = Files.readString(out);
    String words = html.replace("<wbr>", "").replaceAll("(<[^>]*>|\\s)+", " ");

    List<String> shown =
        new ArrayList<>(
            List.of(
                "1 active alert",
                "0 minutes: 1 0–1 minutes: 0 1–5 minutes: 1",
                "alert(1)&gt; 75.0% 401.00",
                "invalid_amount drop 57.1%",
                "Rows by reason invalid_amount 3",
                "upi 7 rows, 1 failure",
                "merchant_aggregations 2 rows , made from upi_transactions",
                "made from bronze_mongodb_users and bronze_mssql_users",
                "PostgreSQL upi_transactions never served"));
    shown.addAll(
        LAKE.rows(
            "SELECT age_group || ' ' || sum(user_count) FROM gold_user_segments GROUP BY age_group"));
    rows(status(3), "tables", "role", "name", "rows").stream()
        .filter(table -> !table.startsWith("log"))
        .forEach(table -> shown.add(table.replaceFirst("\\w+\\|", "").replace('|', ' ') + " row"));
    shown.forEach(text -> assertThat(words, containsString(text)));

    List<String> hidden =
        new ArrayList<>(
            List.of(
                "private",
                "<img",
                "<script",
                "://",
                "url(",
                "127.0.0.1",
                LAKE.getRoot().getName()));
    hidden.addAll(
        LAKE.rows(
            "SELECT * FROM (SELECT unnest([email, last_name, cpf, city]) AS value"
                + " FROM silver_users_history) WHERE length(value) > 3"));
    hidden.forEach(text -> assertThat(html, not(containsString(text))));
  }

  @Test
  public void aLakeWithoutRunsSaysSoAndAMissingOneIsAnError() throws IOException {
    Cli.millrace("status", blank.flag()).fails(2, "no pipeline has run there");
    Cli.millrace("report", blank.flag()).fails(2, "no pipeline has run there");
    Files.createDirectories(blank.folder());
    Cli.millrace("report", blank.flag(), "--out=" + blank.folder()).fails(2, "it is a folder");
    Cli.millrace("report", blank.flag()).succeeds();
    assertThat(
        Files.readString(blank.path("lake/report.html")),
        containsString("No pipeline has run yet"));
    assertThat(
        Cli.millrace("status", blank.flag()).succeeds().out(),
        containsString("Nothing has run yet"));
    Cli.millrace("status", blank.flag(), "--expectBy=06:30").fails(3, "");
  }

  private static JsonNode status(int exitCode) throws IOException {
    return new ObjectMapper()
        .readTree(Cli.millrace("status", LAKE.flag(), "--format=json").fails(exitCode, "").out());
  }

  private static List<String> rows(JsonNode status, String list, String... fields) {
    List<String> rows = new ArrayList<>();
    for (JsonNode item : status.get(list)) {
      rows.add(Stream.of(fields).map(field -> item.get(field).asText()).collect(joining("|")));
    }
    return rows;
  }

  private static List<String> files() throws IOException {
    try (Stream<Path> paths = Files.walk(LAKE.folder())) {
      return paths.map(path -> path + " " + path.toFile().lastModified()).sorted().toList();
    }
  }
}
