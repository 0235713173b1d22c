package dev.millrace.io.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Statements on one connection, and the names in them. */
record Sql(Connection connection) {
  private static final int MAX_NAME_BYTES = 63;

  /** Quotes a name as {@link #fit} spells it. */
  static String quote(String name) {
    return '"' + fit(name).replace("\"", "\"\"") + '"';
  }

  /** PostgreSQL cuts a long name short, which can make two alike. So it ends in a hash instead. */
  static String fit(String name) {
    if (name.getBytes(UTF_8).length <= MAX_NAME_BYTES) {
      return name;
    }
    String hash = "_" + UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString().substring(0, 8);
    String start = name;
    while ((start + hash).getBytes(UTF_8).length > MAX_NAME_BYTES) {
      start = start.substring(0, start.offsetByCodePoints(start.length(), -1));
    }
    return start + hash;
  }

  void execute(String statement, Object... parameters) throws SQLException {
    rows(statement, parameters);
  }

  /** The first value of the first row, as text. */
  Optional<String> value(String query, Object... parameters) throws SQLException {
    return rows(query, parameters).stream().findFirst().map(row -> row.get(0));
  }

  boolean hasTable(String quoted) throws SQLException {
    return value("SELECT 1 FROM pg_class WHERE oid = to_regclass(?)", quoted).isPresent();
  }

  boolean hasRows(String quoted) throws SQLException {
    return hasTable(quoted) && value("SELECT 1 FROM " + quoted + " LIMIT 1").isPresent();
  }

  List<List<String>> rows(String query, Object... parameters) throws SQLException {
    List<List<String>> rows = new ArrayList<>();
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      if (statement.execute()) {
        try (ResultSet found = statement.getResultSet()) {
          while (found.next()) {
            List<String> row = new ArrayList<>();
            for (int i = 1; i <= found.getMetaData().getColumnCount(); i++) {
              row.add(found.getString(i));
            }
            rows.add(row);
          }
        }
      }
    }
    return rows;
  }
}
