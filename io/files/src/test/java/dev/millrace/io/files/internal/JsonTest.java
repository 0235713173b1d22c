package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import dev.millrace.io.internal.source.SourceColumns;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Test;

public class JsonTest extends LandingTestBase {
  private static final String FIRST = "{\"id\":1,\"name\":\"Zoë }\\\"\"}";
  private static final String SECOND = "{\"Name\":null,\"ID\":2}";

  @Test
  public void linesArraysAndIndentedObjectsGiveTheSameRows() throws IOException {
    String lines = FIRST + "\n" + SECOND + "\n";
    landing.splitBytes = 1;
    for (String text :
        List.of(
            lines,
            "\uFEFF" + lines.replace("\n", "\r\n\r\n").strip(),
            "[" + FIRST + "," + SECOND + "]",
            "[\n" + FIRST + ",\n" + SECOND + ",\n]\n",
            FIRST + SECOND,
            lines.replace("{", "{\n  ").replace(",", ",\n  "))) {
      for (Charset encoding : List.of(UTF_8, UTF_16LE)) {
        assertThat(
            text,
            read("data", text.getBytes(encoding)).rows(),
            contains("1 1|Zoë }\"", "2 2|null"));
      }
    }
    assertThat(read("a.json", lines.getBytes(ISO_8859_1)).rows().get(0), is("1 1|Zoë }\""));
  }

  @Test
  public void typesAreInferredOverTheWholeFile() throws IOException {
    Landing.Batch batch =
        read(
            "a.jsonl",
            """
            {"n":1,"mixed":1,"at":{"Post Code":"x"},"tags":[],"none":null,"empty":{}}
            {"n":2.5,"mixed":{"k":true},"at":{"lat":1},"tags":[1,null],"big":12345678901234567890123}
            """);
    assertThat(
        batch.columns(),
        is(
            "n: DOUBLE, mixed: STRING, at: STRUCT<lat: BIGINT, post_code: STRING>, tags: ARRAY<BIGINT>,"
                + " none: STRING, empty: STRING, big: DECIMAL(23,0)"));
    assertThat(SourceColumns.isUntyped(batch.delivery().columns().getField("none")), is(true));
    assertThat(
        batch.rows().get(1),
        is(
            "2 2.5|{\"k\":true}|{\"lat\":1,\"post_code\":null}|[1,null]|null|null|12345678901234567890123"));
  }

  @Test
  public void extendedJsonIsDecoded() throws IOException {
    Landing.Batch batch =
        read(
            "a.json",
            """
            {"_id":{"$oid":"5f1d"},"id":{"$numberLong":"9007199254740993"},"p":{"$numberDecimal":"1.10"},\
            "a":{"$date":"2025-03-16T10:00:00.123Z"},"b":{"$date":{"$numberLong":"-1000"}}}
            """);
    assertThat(
        batch.columns(),
        is("_id: STRING, id: BIGINT, p: DECIMAL(22,2), a: TIMESTAMP, b: TIMESTAMP"));
    assertThat(
        batch.rows(),
        contains("1 5f1d|9007199254740993|1.10|2025-03-16T10:00:00.123Z|1969-12-31T23:59:59Z"));
  }

  @Test
  public void badLinesAreSkippedEvenAsTheFirst() throws IOException {
    Landing.Batch batch =
        read("a.jsonl", "{\"id\":\n{\"id\":2}\n7\n{\"id\":4,\"id\":5}\n{\"id\":5} x\nnot json");
    assertThat(batch.rows(), contains("2 2"));
    assertThat(
        batch.skipped(),
        contains(
            "1 malformed {\"id\":",
            "3 malformed 7",
            "4 malformed {\"id\":4,\"id\":5}",
            "5 malformed {\"id\":5} x",
            "6 malformed not json"));
    assertThat(
        read("a.json", "[{\"id\":1},3,{\"id\":}]").skipped(),
        contains("2 malformed 3", "3 malformed {\"id\":}"));
  }

  @Test
  public void aRequiredColumnIsLackingOnlyIfNoRecordHasIt() throws IOException {
    landing.required = Set.of("id");
    assertThat(read("a.jsonl", "{\"x\":1}\n{\"id\":1}\n").rows("id"), contains("1 null", "2 1"));
    assertThat(
        read("a.jsonl", "{\"x\":1}\n").refusal(), containsString("no column \"id\" (found: x)"));
    assertThat(read("a.json", "[]").refusal(), is(""));
  }

  @Test
  public void truncatedFilesAreRefused() throws IOException {
    for (String text :
        List.of(FIRST + "\n{\"id\":", "[" + FIRST + ",", "[" + FIRST + ",{\"id", "[")) {
      assertThat(text, read("a.json", text).refusal(), containsString("it is truncated"));
    }
  }

  @Test
  public void inputPastALimitIsRefused() throws IOException {
    Landing.Batch deepest = read("a.jsonl", nested(200));
    assertThat(deepest.rows(), hasSize(1));
    assertThat(deepest.columns(), is("a: STRUCT<".repeat(30) + "a: STRING" + ">".repeat(30)));
    assertThat(read("a.jsonl", nested(201)).refusal(), containsString("nested more than 200"));
    assertThat(
        read("a.json", "[" + nested(100_000) + "]").refusal(),
        containsString("nested more than 200"));
    assertThat(
        read("a.jsonl", "{\"a\":[" + "0,".repeat(1_000_000) + "0]}\n").refusal(),
        containsString("more than 1,000,000 values"));
    assertThat(read("a.jsonl", wide(5001)).refusal(), containsString("more than 5,000 columns"));
    assertThat(read("a.jsonl", "{\"d\":" + wide(1001) + "}").columns(), is("d: STRING"));
  }

  private static String nested(int depth) {
    return "{\"a\":".repeat(depth) + "1" + "}".repeat(depth) + "\n";
  }

  private static String wide(int keys) {
    return IntStream.range(0, keys)
        .mapToObj(i -> "\"c" + i + "\":1")
        .collect(Collectors.joining(",", "{", "}"));
  }
}
