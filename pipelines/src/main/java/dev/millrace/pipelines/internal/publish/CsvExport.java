package dev.millrace.pipelines.internal.publish;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.pipelines.internal.privacy.Copy;
import dev.millrace.pipelines.internal.privacy.Masks;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.shuffle.KeyShuffle;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** One CSV file in UTF-8, replaced atomically, with its rows in order of their columns. */
public record CsvExport(Table table, String file) implements Export {
  @Override
  public Copy asCopy(Masks masks) {
    return new Copy(Copy.Form.CSV, file, table.name(), masks, false);
  }

  @Override
  public void write(String name, PackedRows rows) {
    Schema schema = Columns.nullable(rows.schema());
    String target = file;
    // A row of nulls sorts first and stands for the header, so an empty table gets a file too.
    Tuple header = Tuple.of(new Object[schema.getFieldCount()]);
    PackedRows headed =
        Packed.union(
            name + ".Union",
            List.of(
                Packed.create(name + ".Header", rows.getPipeline(), schema, List.of(header)),
                rows));
    KeyShuffle.by(List.of(), schema.getFieldNames())
        .visit(
            headed,
            Step.into(name, Schema.of()),
            (key, sorted, out) -> Storage.replace(target, bytes -> write(schema, sorted, bytes)));
  }

  private static void write(Schema schema, Iterable<Tuple> headed, OutputStream out)
      throws IOException {
    try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out)) {
      csv.writeRecord(schema.getFieldNames());
      Iterator<Tuple> rows = headed.iterator();
      rows.next();
      while (rows.hasNext()) {
        Tuple row = rows.next();
        List<String> cells = new ArrayList<>(row.size());
        for (int i = 0; i < row.size(); i++) {
          cells.add(cell(schema.getField(i).getType(), row.get(i)));
        }
        csv.writeRecord(cells);
      }
    }
  }

  private static String cell(FieldType type, @Nullable Object value) {
    if (value == null) {
      return "";
    }
    if (Kind.of(type) == Kind.ARRAY) {
      return ((List<?>) value)
          .stream().map(item -> cell(Types.element(type), item)).collect(Collectors.joining(";"));
    }
    return value instanceof String text ? SpreadsheetText.guard(text) : JsonText.plain(type, value);
  }
}
