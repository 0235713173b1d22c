package dev.millrace.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.temporal.ChronoUnit.MICROS;
import static java.time.temporal.ChronoUnit.MILLIS;
import static java.time.temporal.ChronoUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.luben.zstd.Zstd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/**
 * One way to save a table.
 *
 * @param file its name, which says what is special
 * @param precision of the times that the form can hold
 */
record InputForm(String file, ChronoUnit precision, Function<InputTable, byte[]> write) {
  static final String MALFORMED_ROW = "\"stray\" quote";

  static List<InputForm> all() {
    return Stream.of(encodings(), layouts(), values(), formats()).flatMap(List::stream).toList();
  }

  boolean isDebezium() {
    return file.startsWith("debezium");
  }

  static byte[] gzip(String text) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }

  private static List<InputForm> encodings() {
    List<InputForm> forms = new ArrayList<>();
    for (String name : List.of("UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "windows-1252")) {
      forms.add(bytes(name + ".csv", table -> table.csv().getBytes(Charset.forName(name))));
      forms.add(bytes(name + ".jsonl", table -> table.jsonLines().getBytes(Charset.forName(name))));
    }
    forms.add(text("mark.csv", table -> "\uFEFF" + table.csv()));
    forms.add(text("mark.jsonl", table -> "\uFEFF" + table.jsonLines()));
    forms.add(
        text("mark-and-quote.csv", table -> table.csv().replaceFirst("\\w+", "\uFEFF\"$0\"")));
    return forms;
  }

  private static List<InputForm> layouts() {
    return List.of(
        text("semicolons.csv", table -> table.csv(";")),
        text("tabs.csv", table -> table.csv("\t")),
        text("tabs.tsv", table -> table.csv("\t")),
        text("pipes.txt", table -> table.csv("|")),
        text("sep-line.csv", table -> "sep=;\r\n" + table.csv(";")),
        text("crlf.csv", table -> table.csv().replace("\n", "\r\n")),
        text("cr.csv", table -> table.csv().replace("\n", "\r")),
        text("crlf.jsonl", table -> table.jsonLines().replace("\n", "\r\n\r\n")),
        text("no-last-line-end.csv", table -> table.csv().strip()),
        text("blank-rows.csv", table -> "\n" + table.csv().replaceFirst("\n", "\n\n,,\n") + " \n"),
        text("titles.csv", table -> "Export\nMade on:,2025-03-16\n\n" + table.csv()),
        text("trailing-separators.csv", table -> table.csv().replaceAll("\n(?!€)", ",\n")),
        text("reversed.csv", table -> table.reversed().csv()),
        text("upper-case.csv", table -> table.naming(name -> name.toUpperCase(Locale.ROOT)).csv()),
        text("spaces.csv", table -> table.naming(name -> name.replaceAll("\\B_", " ")).csv()),
        text("padded.csv", table -> table.csv(" ,  ")),
        text("malformed-row.csv", table -> table.csv() + MALFORMED_ROW + "\n"));
  }

  private static List<InputForm> values() {
    return List.of(
        text("decimal-commas.csv", table -> numbers(table, Locale.GERMANY).csv(";")),
        text("thousands.csv", table -> numbers(table, Locale.US).csv()),
        times("local.csv", MICROS, "uuuu-MM-dd'T'HH:mm:ss.SSSSSS"),
        times("space.csv", SECONDS, "uuuu-MM-dd HH:mm:ss"),
        times("offset.csv", SECONDS, "uuuu-MM-dd'T'HH:mm:ssXXX"),
        times("space-and-offset.csv", MICROS, "uuuu-MM-dd HH:mm:ss.SSSSSSxx"),
        text("seconds.csv", table -> table.spelling(Instant.class, Instant::getEpochSecond).csv())
            .to(SECONDS),
        text("millis.csv", table -> table.spelling(Instant.class, Instant::toEpochMilli).csv())
            .to(MILLIS),
        text(
                "millis.jsonl",
                table -> table.spelling(Instant.class, Instant::toEpochMilli).jsonLines())
            .to(MILLIS));
  }

  private static List<InputForm> formats() {
    return List.of(
        text("lines.jsonl", InputTable::jsonLines),
        text("array.json", table -> table.objects().toString()),
        text(
            "indented",
            table ->
                table.objects().stream()
                    .map(JsonNode::toPrettyString)
                    .collect(joining(",\n", "[", "]"))),
        text("extended.json", InputForm::extended).to(MILLIS),
        text("debezium.json", table -> debezium(table, null)),
        text("debezium-wrapped.json", InputForm::wrapped),
        bytes("typed.parquet", InputTable::parquet),
        bytes("gzip.csv.gz", table -> gzip(table.csv())),
        bytes("gzip.jsonl.gz", table -> gzip(table.jsonLines())),
        bytes("zstd.csv.zst", table -> Zstd.compress(table.csv().getBytes(UTF_8))),
        bytes("zstd.json.zst", table -> Zstd.compress(table.objects().toString().getBytes(UTF_8))));
  }

  private static InputTable numbers(InputTable table, Locale locale) {
    return table.spelling(BigDecimal.class, number -> String.format(locale, "%,.2f", number));
  }

  private static InputForm times(String file, ChronoUnit precision, String pattern) {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern).withZone(InputTable.ZONE);
    return text(file, table -> table.spelling(Instant.class, format::format).csv()).to(precision);
  }

  private static String extended(InputTable table) {
    return table
        .spelling(
            String.class, text -> text.matches("\\p{XDigit}{24}") ? Map.of("$oid", text) : text)
        .spelling(Long.class, number -> Map.of("$numberLong", number.toString()))
        .spelling(BigDecimal.class, number -> Map.of("$numberDecimal", number.toString()))
        .spelling(
            Instant.class, at -> Map.of("$date", Map.of("$numberLong", "" + at.toEpochMilli())))
        .spelling(LocalDate.class, day -> Map.of("$date", day + "T00:00:00Z"))
        .jsonLines();
  }

  private static String wrapped(InputTable table) {
    List<String> fields = new ArrayList<>();
    for (int i = 0; i < table.columns().size(); i++) {
      Object value = table.rows().get(0).get(i);
      String type =
          value instanceof BigDecimal
              ? "org.apache.kafka.connect.data.Decimal"
              : value instanceof LocalDate
                  ? "io.debezium.time.Date"
                  : value instanceof Instant ? "io.debezium.time.ZonedTimestamp" : "";
      fields.add(
          "{\"field\":\"%s\",\"name\":\"%s\",\"parameters\":{\"scale\":\"2\"}}"
              .formatted(table.columns().get(i), type));
    }
    return debezium(
        table.spelling(
            BigDecimal.class,
            number -> Base64.getEncoder().encodeToString(number.unscaledValue().toByteArray())),
        "{\"fields\":[{\"field\":\"after\",\"fields\":%s}]}".formatted(fields));
  }

  private static String debezium(InputTable table, String schema) {
    StringBuilder events = new StringBuilder("null\n");
    for (ObjectNode row : table.spelling(LocalDate.class, LocalDate::toEpochDay).objects()) {
      row.remove(List.of("_change_type", "_commit_version"));
      String event = "{\"op\":\"c\",\"source\":{\"lsn\":1},\"after\":%s}".formatted(row);
      events
          .append(
              schema == null ? event : "{\"schema\":%s,\"payload\":%s}".formatted(schema, event))
          .append('\n');
    }
    return events.toString();
  }

  private static InputForm text(String file, Function<InputTable, String> write) {
    return bytes(file, table -> write.apply(table).getBytes(UTF_8));
  }

  private static InputForm bytes(String file, Function<InputTable, byte[]> write) {
    return new InputForm(file, MICROS, write);
  }

  private InputForm to(ChronoUnit coarser) {
    return new InputForm(file, coarser, write);
  }
}
