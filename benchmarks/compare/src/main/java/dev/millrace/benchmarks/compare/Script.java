package dev.millrace.benchmarks.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The statements of a SQL resource. A blank line after a semicolon ends each. A line {@code --
 * first}, {@code -- second} or {@code -- both} says for which batch the statements after it are.
 */
final class Script {
  private Script() {}

  static List<String> statements(String resource, int batch, Map<String, ?> values)
      throws IOException {
    String text;
    try (InputStream in = Objects.requireNonNull(Script.class.getResourceAsStream(resource))) {
      text = new String(in.readAllBytes(), UTF_8).replace("${batch}", Integer.toString(batch));
    }
    for (Map.Entry<String, ?> value : values.entrySet()) {
      text = text.replace("${" + value.getKey() + "}", value.getValue().toString());
    }
    List<String> statements = new ArrayList<>();
    boolean wanted = true;
    for (String statement : text.split(";\n(\n|$)", -1)) {
      wanted =
          switch (statement.lines().findFirst().orElse("")) {
            case "-- first" -> batch == 1;
            case "-- second" -> batch == 2;
            case "-- both" -> true;
            default -> wanted;
          };
      if (wanted && !statement.isBlank()) {
        statements.add(statement);
      }
    }
    return statements;
  }
}
