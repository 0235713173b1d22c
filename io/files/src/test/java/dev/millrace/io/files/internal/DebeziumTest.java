package dev.millrace.io.files.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.Test;

public class DebeziumTest extends LandingTestBase {
  private static final String[] FEED = {"id", "_change_type"};

  @Test
  public void logicalTypesAreDecodedAndANullIgnoresTheDefault() throws IOException {
    String event =
        """
        {"schema":{"fields":[{"field":"after","type":"struct","fields":[
        {"field":"price","type":"bytes","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}},
        {"field":"free","type":"struct","name":"io.debezium.data.VariableScaleDecimal"},
        {"field":"day","name":"io.debezium.time.Date"},{"field":"ms","name":"io.debezium.time.Timestamp"},
        {"field":"us","name":"io.debezium.time.MicroTimestamp"},{"field":"clock","name":"io.debezium.time.MicroTime"},
        {"field":"zoned","name":"io.debezium.time.ZonedTimestamp"},{"field":"city","type":"string","default":"Oslo"}]}]},
        "payload":{"op":"c","source":{"lsn":1},"after":{"price":"Dzw=","free":{"scale":1,"value":"/w=="},"day":20163,
        "ms":1500,"us":1500,"clock":3723000400,"zoned":"2025-03-16T10:00:00+01:00","city":null}}}
        """;
    assertThat(
        read("a.json", event.replace("\n", ""))
            .rows("price", "free", "day", "ms", "us", "clock", "zoned", "city"),
        contains(
            "1 39.00|-0.1|2025-03-16|1970-01-01T00:00:01.500Z|1970-01-01T00:00:00.001500Z|01:02:03.0004|2025-03-16T09:00:00Z|null"));
  }

  @Test
  public void everyOperationGivesItsChangeType() throws IOException {
    Landing.Batch batch =
        read(
            "topic.txt",
            """
            null
            {"op":"r","source":{},"after":{"id":1}}
            {"op":"u","source":{},"after":{"id":1,"Long Text":"__debezium_unavailable_value"}}
            {"op":"d","source":{},"before":{"id":1}}
            {"id":2}\t{"op":"d","source":{},"before":null}
            {"id":2}\tnull
            {"op":"t","source":{}}
            {"op":"m","source":{}}
            {"op":"u","source":{},"after":null}
            {"schema":null,"payload":null}
            """);
    assertThat(
        batch.rows("id", "_change_type", "long_text", "_unavailable_columns"),
        contains(
            "2 1|insert|null|null",
            "3 1|update_postimage|null|[\"long_text\"]",
            "4 1|delete|null|null",
            "5 2|delete|null|null",
            "7 null|truncate|null|null"));
    assertThat(
        batch.skipped(),
        contains(
            startsWith("1 tombstone"),
            startsWith("6 tombstone"),
            startsWith("8 malformed"),
            startsWith("9 malformed"),
            startsWith("10 tombstone")));
  }

  @Test
  public void aFileOfDeletesNeedsNoOtherColumns() throws IOException {
    landing.required = Set.of("_id", "name");
    String line =
        "{\"id\":\"{\\\"$oid\\\":\\\"5f\\\"}\"}\t{\"op\":\"d\",\"source\":{\"collection\":\"c\"},\"after\":null}\n";
    assertThat(read("a.json", line).rows("_id"), contains("1 5f"));
  }

  @Test
  public void withoutASchemaADeclaredDateCountsDays() throws IOException {
    landing.declared = "day DATE";
    assertThat(
        read("a.json", "{\"op\":\"c\",\"source\":{},\"after\":{\"day\":20163}}").rows("day"),
        contains("1 2025-03-16"));
  }

  @Test
  public void withoutASchemaBase64DecimalsAreNamedAndNeverGuessedAt() throws IOException {
    String events =
        """
        {"op":"c","source":{},"after":{"price":"Dzw=","status":"PAID"}}
        {"op":"c","source":{},"after":{"price":"1234","status":"OPEN"}}
        """;
    assertThat(
        read("a.json", events).warnings(),
        contains(containsString("a.json: \"price\" holds Base64 (such as Dzw=)")));
    landing.declared = "price DECIMAL(9,2)";
    assertThat(
        read("a.json", events).refusal(),
        containsString(
            "no schema gives the scale. Set the connector's decimal.handling.mode=string"));
    assertThat(
        read("a.json", events.replace("Dzw=", "39.00")).rows("price"),
        contains("1 39.00", "2 1234.00"));
  }

  @Test
  public void positionsSortAsTheirLogsDo() throws IOException {
    for (List<String> log :
        List.of(
            List.of("'lsn':8.0", "'lsn':9", "'lsn':10", "'lsn':'11','ts_ms':1"),
            List.of(
                "'file':'b.999999','pos':99,'row':9",
                "'file':'b.999999','pos':99,'row':10",
                "'file':'b.999999','pos':100,'row':0",
                "'file':'b.1000000','pos':4,'row':0"),
            List.of(
                "'commit_lsn':'00000027:00000758:0005'",
                "'commit_lsn':'00000027:00000758:0005','change_lsn':'00000027:00000758:0003','event_serial_no':1",
                "'commit_lsn':'00000027:00000758:0005','change_lsn':'00000027:00000758:0003','event_serial_no':2",
                "'commit_lsn':'00000027:00000ac0:0002'"),
            List.of("'ts_ms':9000,'ord':9", "'ts_ms':9000,'ord':10", "'ts_ms':10000,'ord':1"))) {
      String events =
          log.stream()
              .map(source -> "{'op':'c','after':{},'source':{" + source + "}}\n")
              .collect(Collectors.joining());
      List<String> positions =
          read("a.json", events.replace('\'', '"')).rows("_log_position").stream()
              .map(row -> row.substring(2))
              .toList();
      assertThat(positions, hasSize(log.size()));
      assertThat(List.copyOf(new TreeSet<>(positions)), is(positions));
    }
  }

  @Test
  public void realCapturesLoad() throws IOException {
    Landing.Batch mysql = capture("flink-debezium-data-schema-exclude.txt");
    assertThat(mysql.rows(), hasSize(16));
    assertThat(mysql.rows(FEED).get(15), is("16 111|delete"));
    assertThat(mysql.rows("weight").get(0), is("1 3.140000104904175"));
    Landing.Batch postgres = capture("flink-debezium-postgres-data-replica-identity.txt");
    assertThat(
        postgres.rows(FEED).subList(14, 16), contains("15 111|update_postimage", "16 null|delete"));
    Landing.Batch wrapped = capture("risingwave-debezium_log.txt");
    assertThat(
        wrapped.rows(FEED).subList(8, 10), contains("9 1006|update_postimage", "10 1006|delete"));
    Landing.Batch mongo = capture("risingwave-debezium_mongo_json_customers.txt");
    assertThat(
        mongo.rows("_id", "first_name"),
        contains("1 1001|Sally", "2 1002|George", "3 1003|Edward", "4 1004|Anne"));
  }

  private Landing.Batch capture(String name) throws IOException {
    Path file = Path.of(System.getProperty("millrace.root"), "../shared/data/debezium", name);
    assumeTrue("The public Debezium captures are absent", Files.exists(file));
    landing.selection = new FileSelection(file.toString(), null, 0, null, null);
    Landing.Batch batch = landing.take();
    assertThat(batch.skipped(), is(empty()));
    return batch;
  }
}
