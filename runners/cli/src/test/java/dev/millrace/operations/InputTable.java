package dev.millrace.operations;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows for a pipeline's input: text, numbers, dates and instants under the clean names. */
record InputTable(List<String> columns, List<List<Object>> rows) {
  static final ZoneId ZONE = ZoneId.of("Asia/Kolkata");

  /** Spells the values of one type in another way. */
  <T> InputTable spelling(Class<T> type, Function<T, Object> spell) {
    UnaryOperator<Object> cell =
        value -> type.isInstance(value) ? spell.apply(type.cast(value)) : value;
    return new InputTable(
        columns, rows.stream().map(row -> row.stream().map(cell).toList()).toList());
  }

  InputTable naming(UnaryOperator<String> rename) {
    return new InputTable(columns.stream().map(rename).toList(), rows);
  }

  InputTable reversed() {
    return new InputTable(reversed(columns), rows.stream().map(InputTable::reversed).toList());
  }

  String csv() {
    return csv(",");
  }

  /** Quotes a cell only if it has to be. */
  String csv(String separator) {
    return Stream.concat(Stream.of(columns), rows.stream())
        .map(
            row ->
                row.stream()
                    .map(cell -> quoted(cell, separator.strip()))
                    .collect(joining(separator)))
        .collect(joining("\n", "", "\n"));
  }

  List<ObjectNode> objects() {
    ObjectMapper json = new ObjectMapper();
    List<ObjectNode> objects = new ArrayList<>();
    for (List<Object> row : spelling(Temporal.class, Object::toString).rows) {
      ObjectNode object = json.createObjectNode();
      IntStream.range(0, row.size()).forEach(i -> object.putPOJO(columns.get(i), row.get(i)));
      objects.add(object);
    }
    return objects;
  }

  String jsonLines() {
    return objects().stream().map(object -> object + "\n").collect(joining());
  }

  /** Written by DuckDB, with a type for each column. */
  byte[] parquet() {
    String values =
        rows.stream()
            .map(row -> row.stream().map(InputTable::literal).collect(joining(",", "(", ")")))
            .collect(joining(","));
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duck.createStatement()) {
      Path file = Files.createTempFile("input", ".parquet");
      statement.execute(
          "COPY (FROM (VALUES %s) t(\"%s\")) TO '%s'"
              .formatted(values, String.join("\",\"", columns), file));
      byte[] bytes = Files.readAllBytes(file);
      Files.delete(file);
      return bytes;
    } catch (IOException | SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String literal(Object value) {
    if (value == null || value instanceof Number) {
      return String.valueOf(value);
    }
    String type =
        value instanceof Instant ? "TIMESTAMPTZ" : value instanceof LocalDate ? "DATE" : "";
    return type + " '" + value + "'";
  }

  private static String quoted(Object cell, String separator) {
    String text = Objects.toString(cell, "");
    boolean plain = !text.contains("\"") && (separator.isEmpty() || !text.contains(separator));
    return plain ? text : "\"" + text.replace("\"", "\"\"") + "\"";
  }

  private static <T> List<T> reversed(List<T> items) {
    List<T> reversed = new ArrayList<>(items);
    Collections.reverse(reversed);
    return reversed;
  }
}
