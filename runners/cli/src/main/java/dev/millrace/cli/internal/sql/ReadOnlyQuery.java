package dev.millrace.cli.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.transforms.internal.UsageException;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** A query that DuckDB's own parser has shown to be one statement that only reads. */
final class ReadOnlyQuery {
  private static final Pattern EXPLAIN = Pattern.compile("(?i)^\\s*EXPLAIN\\s+(ANALY[SZ]E\\s+)?");

  /** The other table functions open files, run SQL from text or change settings. */
  private static final Set<String> TABLE_FUNCTIONS =
      Set.of("range", "generate_series", "repeat", "unnest", "json_each", "json_tree");

  private final Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private boolean readsCatalog;
  private boolean listsTables;

  private ReadOnlyQuery() {}

  static ReadOnlyQuery check(Connection duck, String query) throws SQLException, IOException {
    JsonNode tree = parse(duck, EXPLAIN.matcher(query).replaceFirst(""));
    if (tree.path("error_type").asText().equals("parser")) {
      throw new UsageException(
          "Cannot run the query: %s.".formatted(tree.path("error_message").asText()));
    }
    if (tree.path("error").asBoolean()) {
      throw new UsageException(
          "sql only reads: give a SELECT, SHOW TABLES, DESCRIBE, SUMMARIZE or EXPLAIN. A PIVOT"
              + " must list its values with IN.");
    }
    int statements = tree.path("statements").size();
    if (statements != 1) {
      throw new UsageException("Give one query: found %d.".formatted(statements));
    }
    ReadOnlyQuery checked = new ReadOnlyQuery();
    checked.visit(tree);
    return checked;
  }

  /** Whether it needs a table's rows or columns. */
  boolean reads(String table) {
    return readsCatalog || names.contains(table);
  }

  /** Whether it needs the names of all tables. */
  boolean listsTables() {
    return listsTables;
  }

  private static JsonNode parse(Connection duck, String query) throws SQLException, IOException {
    try (PreparedStatement parser =
        duck.prepareStatement("SELECT json_serialize_sql(?::VARCHAR)::VARCHAR")) {
      parser.setString(1, query);
      try (ResultSet tree = parser.executeQuery()) {
        tree.next();
        return new ObjectMapper().readTree(tree.getString(1));
      }
    }
  }

  private void visit(JsonNode node) {
    String name = node.path("table_name").asText();
    switch (node.path("type").asText()) {
      case "BASE_TABLE" -> {
        names.add(name);
        readsCatalog |= node.path("schema_name").asText().equalsIgnoreCase("information_schema");
      }
      case "SHOW_REF" -> {
        listsTables |= node.path("query").isNull();
        readsCatalog |= name.equals("__show_tables_expanded");
      }
      case "TABLE_FUNCTION" -> {
        String function = node.path("function").path("function_name").asText();
        if (!TABLE_FUNCTIONS.contains(function.toLowerCase(Locale.ROOT))) {
          throw new UsageException(
              "sql reads only the lake's tables, by name, so it cannot call %s()."
                  .formatted(function));
        }
      }
      default -> {}
    }
    node.forEach(this::visit);
  }
}
