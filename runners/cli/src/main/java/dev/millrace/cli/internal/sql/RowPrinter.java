package dev.millrace.cli.internal.sql;

import com.fasterxml.jackson.core.JsonGenerator;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import dev.millrace.cli.internal.console.Grid;
import dev.millrace.cli.internal.console.Text;
import dev.millrace.pipelines.internal.publish.SpreadsheetText;
import java.io.IOException;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints the rows of a query as they come. */
final class RowPrinter {
  private final ResultSet rows;
  private final List<String> names = new ArrayList<>();
  private final Writer out;

  RowPrinter(ResultSet rows, Writer out) throws SQLException {
    this.rows = rows;
    this.out = out;
    ResultSetMetaData columns = rows.getMetaData();
    for (int column = 1; column <= columns.getColumnCount(); column++) {
      names.add(columns.getColumnLabel(column));
    }
  }

  void print(Format format) throws SQLException, IOException {
    switch (format) {
      case TABLE -> table();
      case CSV -> csv();
      case JSONL -> jsonLines();
    }
    out.flush();
  }

  private void table() throws SQLException, IOException {
    Grid grid = new Grid(out, names);
    long count = 0;
    for (; rows.next(); count++) {
      List<Grid.Cell> cells = new ArrayList<>();
      for (int column = 1; column <= names.size(); column++) {
        Object value = rows.getObject(column);
        String text = value == null ? "NULL" : SqlValues.text(value);
        cells.add(value instanceof Number ? Grid.right(text) : Grid.left(text));
      }
      grid.add(cells);
    }
    grid.flush();
    out.append("(").append(Text.count(count, "row")).append(")\n");
  }

  /** Null is an empty cell, and empty text is a pair of quotes. */
  private void csv() throws SQLException, IOException {
    CsvWriter csv =
        CsvWriter.builder()
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(QuoteStrategies.EMPTY)
            .build(out);
    csv.writeRecord(names.stream().map(SpreadsheetText::guard).toList());
    @Nullable String[] cells = new String[names.size()];
    while (rows.next()) {
      for (int i = 0; i < cells.length; i++) {
        cells[i] = csvCell(rows.getObject(i + 1));
      }
      csv.writeRecord(cells);
    }
    csv.flush();
  }

  private static @Nullable String csvCell(@Nullable Object value) throws SQLException, IOException {
    if (value == null) {
      return null;
    }
    String text = SqlValues.text(value);
    return value instanceof Number ? text : SpreadsheetText.guard(text);
  }

  private void jsonLines() throws SQLException, IOException {
    List<String> keys = distinct(names);
    try (JsonGenerator json = SqlValues.generator(out)) {
      while (rows.next()) {
        json.writeStartObject();
        for (int i = 0; i < keys.size(); i++) {
          json.writeFieldName(keys.get(i));
          SqlValues.write(json, rows.getObject(i + 1));
        }
        json.writeEndObject();
        json.writeRaw('\n');
      }
    }
  }

  /** A reader of JSON keeps only one of two equal keys, so a second "id" becomes "id_1". */
  private static List<String> distinct(List<String> names) {
    List<String> keys = new ArrayList<>();
    for (String name : names) {
      String key = name;
      for (int n = 1; keys.contains(key) || (n > 1 && names.contains(key)); n++) {
        key = name + "_" + n;
      }
      keys.add(key);
    }
    return keys;
  }
}
