package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;

/** The single-machine floor: DuckDB recomputes every result into plain Parquet. */
public final class DuckDb {
  private DuckDb() {}

  /** Takes the script's name, the batch, the input folder and the output folder. */
  public static void main(String[] args) throws IOException, SQLException {
    run(
        Script.statements(
            "duckdb/" + args[0] + ".sql",
            Integer.parseInt(args[1]),
            Map.of("input", args[2], "lake", args[3])));
  }

  /** Runs statements, and returns the first value of the last one's result, if it has one. */
  static String run(List<String> statements) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      statement.execute("SET autoinstall_known_extensions = false; SET TimeZone = 'UTC'");
      boolean hasRows = false;
      for (String sql : statements) {
        hasRows = statement.execute(sql);
      }
      if (!hasRows) {
        return "";
      }
      try (ResultSet rows = statement.getResultSet()) {
        return rows.next() ? rows.getString(1) : "";
      }
    }
  }
}
