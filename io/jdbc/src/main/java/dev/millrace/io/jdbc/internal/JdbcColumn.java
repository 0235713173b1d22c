package dev.millrace.io.jdbc.internal;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.io.internal.coerce.JsonValues;
import dev.millrace.io.internal.coerce.LooseValues;
import dev.millrace.transforms.internal.value.Types;
import java.sql.Array;
import java.sql.JDBCType;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** A column of a query. Its values are read as {@link LooseValues}, in no machine's time zone. */
record JdbcColumn(int index, String name, Form form, int precision, int scale) {
  /** SQL Server's own code for DATETIMEOFFSET. */
  private static final int DATE_TIME_OFFSET = -155;

  enum Form {
    BOOLEAN,
    WHOLE,
    DOUBLE,
    DECIMAL,
    BINARY,
    DATE,
    INSTANT,
    LOCAL_TIMESTAMP,
    JSON,
    ARRAY,
    TEXT
  }

  static List<JdbcColumn> all(ResultSetMetaData query) throws SQLException {
    List<JdbcColumn> columns = new ArrayList<>();
    for (int i = 1; i <= query.getColumnCount(); i++) {
      int precision = query.getPrecision(i);
      columns.add(
          new JdbcColumn(
              i,
              query.getColumnLabel(i),
              form(query.getColumnType(i), query.getColumnTypeName(i), precision),
              precision,
              query.getScale(i)));
    }
    return columns;
  }

  /** The column with its type; empty if its values must tell. */
  Optional<Field> field() {
    FieldType type =
        switch (form) {
          case BOOLEAN -> FieldType.BOOLEAN;
          case WHOLE -> FieldType.INT64;
          case DOUBLE -> FieldType.DOUBLE;
          case DECIMAL ->
              precision > 0 && precision <= Types.MAX_PRECISION && scale >= 0 && scale <= precision
                  ? Types.decimal(precision, scale)
                  : null;
          case BINARY -> FieldType.BYTES;
          case DATE -> Types.DATE;
          case INSTANT -> Types.TIMESTAMP;
          case LOCAL_TIMESTAMP, JSON, ARRAY, TEXT -> null;
        };
    return Optional.ofNullable(type).map(known -> Field.nullable(name, known));
  }

  @Nullable Object read(ResultSet row) throws SQLException {
    Object value =
        switch (form) {
          case BOOLEAN -> row.getBoolean(index);
          case WHOLE -> row.getLong(index);
          case DOUBLE, DECIMAL -> loose(row.getObject(index));
          case BINARY -> row.getBytes(index);
          case DATE -> loose(row.getObject(index, LocalDate.class));
          case INSTANT -> loose(row.getObject(index, OffsetDateTime.class));
          case LOCAL_TIMESTAMP -> loose(row.getObject(index, LocalDateTime.class));
          case JSON -> json(row.getString(index));
          case ARRAY -> array(row.getArray(index));
          case TEXT -> row.getString(index);
        };
    return row.wasNull() ? null : value;
  }

  private static Form form(int code, String typeName, int precision) {
    if (code == DATE_TIME_OFFSET || typeName.equals("timestamptz")) {
      return Form.INSTANT;
    }
    if (typeName.equals("json") || typeName.equals("jsonb")) {
      return Form.JSON;
    }
    JDBCType type =
        Stream.of(JDBCType.values())
            .filter(known -> known.getVendorTypeNumber() == code)
            .findFirst()
            .orElse(JDBCType.OTHER);
    return switch (type) {
      case BIT, BOOLEAN -> precision > 1 ? Form.TEXT : Form.BOOLEAN;
      case TINYINT, SMALLINT, INTEGER, BIGINT -> Form.WHOLE;
      // PostgreSQL's driver would round its money through a double.
      case REAL, FLOAT, DOUBLE -> typeName.equals("money") ? Form.TEXT : Form.DOUBLE;
      case NUMERIC, DECIMAL -> Form.DECIMAL;
      case BINARY, VARBINARY, LONGVARBINARY, BLOB -> Form.BINARY;
      case DATE -> Form.DATE;
      case TIMESTAMP -> Form.LOCAL_TIMESTAMP;
      case TIMESTAMP_WITH_TIMEZONE -> Form.INSTANT;
      case ARRAY -> Form.ARRAY;
      default -> Form.TEXT;
    };
  }

  private static @Nullable Object json(@Nullable String text) {
    return text == null || text.equals("null")
        ? null
        : requireNonNullElse(JsonValues.tryParse(text), text);
  }

  private static @Nullable List<@Nullable Object> array(@Nullable Array array) throws SQLException {
    if (array == null) {
      return null;
    }
    List<@Nullable Object> items = new ArrayList<>();
    try (ResultSet rows = array.getResultSet()) {
      // The first column is the item's position.
      JdbcColumn item = all(rows.getMetaData()).get(1);
      while (rows.next()) {
        items.add(item.read(rows));
      }
    }
    return items;
  }

  /** PostgreSQL's infinite dates arrive as Java's extremes, which no table can hold. */
  private static @Nullable Object loose(@Nullable Object value) {
    if (LocalDate.MAX.equals(value)
        || LocalDateTime.MAX.equals(value)
        || OffsetDateTime.MAX.equals(value)) {
      return "infinity";
    }
    if (LocalDate.MIN.equals(value)
        || LocalDateTime.MIN.equals(value)
        || OffsetDateTime.MIN.equals(value)) {
      return "-infinity";
    }
    if (value instanceof OffsetDateTime time) {
      return time.toInstant();
    }
    return value instanceof Float ? Double.valueOf(value.toString()) : value;
  }
}
