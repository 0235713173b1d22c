package dev.millrace.io.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.millrace.io.internal.serve.Change;
import dev.millrace.io.internal.serve.Receipt;
import dev.millrace.io.internal.serve.ServedTable;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/** The table in which an update's changes wait. Its columns are named by position. */
record Staging(String name, ServedTable table) {
  private static final int CHUNK_CHARACTERS = 1 << 16;

  /** Every client sees it. */
  static Staging shared(ServedTable table) {
    return new Staging(Sql.quote("_millrace_staging_" + table.name()), table);
  }

  /** It lasts as long as one connection, and serves each update of that shape. */
  static Staging temporary(ServedTable table) {
    return new Staging(
        "pg_temp." + Sql.quote("staging_" + UUID.nameUUIDFromBytes(table.shape().getBytes(UTF_8))),
        table);
  }

  static String column(int position) {
    return "c" + position;
  }

  /** The columns, for CREATE TABLE. */
  String definition() {
    Schema columns = table.columns();
    return IntStream.range(0, columns.getFieldCount())
        .mapToObj(i -> column(i) + " " + PostgresValues.type(columns.getField(i).getType()))
        .collect(joining(", ", "(part bigint, deleted boolean, ", ")"));
  }

  Receipt copy(Sql sql, List<Change> changes) throws SQLException {
    long part = UUID.randomUUID().getLeastSignificantBits();
    FieldType[] types =
        table.columns().getFields().stream().map(Field::getType).toArray(FieldType[]::new);
    Kind[] kinds = Stream.of(types).map(Kind::of).toArray(Kind[]::new);
    int[] keyToRow =
        table.columns().getFieldNames().stream().mapToInt(table.keys()::indexOf).toArray();
    CopyIn copy =
        sql.connection()
            .unwrap(PGConnection.class)
            .getCopyAPI()
            .copyIn("COPY " + name + " FROM STDIN");
    StringBuilder text = new StringBuilder();
    for (Change change : changes) {
      Tuple row = change.row() == null ? change.key().select(keyToRow) : change.row();
      text.append(part).append(change.row() == null ? "\tt" : "\tf");
      for (int i = 0; i < types.length; i++) {
        PostgresValues.append(text.append('\t'), kinds[i], types[i], row.get(i));
      }
      if (text.append('\n').length() >= CHUNK_CHARACTERS) {
        send(text, copy);
      }
    }
    send(text, copy);
    return new Receipt(part, copy.endCopy());
  }

  private static void send(StringBuilder text, CopyIn copy) throws SQLException {
    byte[] bytes = text.toString().getBytes(UTF_8);
    copy.writeToCopy(bytes, 0, bytes.length);
    text.setLength(0);
  }
}
