package dev.millrace.io.delta.internal.data;

import com.fasterxml.jackson.databind.JsonNode;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.delta.internal.log.LogJson;
import dev.millrace.io.delta.internal.log.SchemaJson;
import dev.millrace.io.delta.internal.log.TableMetadata;
import dev.millrace.io.internal.parquet.ParquetFile;
import dev.millrace.io.internal.parquet.RowGroup;
import dev.millrace.io.internal.parquet.RowReader;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/**
 * Reads chosen columns from a table's files, through column mapping and partition values. A column
 * that the table or a file lacks is null.
 */
public final class Projection implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Starts a name that no file has. */
  private static final String ABSENT = "\0";

  private final String table;
  private final Schema physical;

  private Projection(String table, Schema physical) {
    this.table = table;
    this.physical = physical;
  }

  public static Projection of(String table, TableMetadata metadata, Schema columns) {
    JsonNode schema = LogJson.parse(metadata.schemaJson());
    return new Projection(table, struct(metadata.columnMapping(), schema, columns));
  }

  /** Also reads a column that files have beside the table's. */
  public Projection plus(Field column) {
    return new Projection(table, Columns.append(physical, column));
  }

  public String table() {
    return table;
  }

  /** The columns under the names that they have in the files. */
  public Schema physical() {
    return physical;
  }

  /** The values that a file's partition gives to the columns; null for the other columns. */
  public Tuple partitionOf(DataFile file) {
    @Nullable Object[] values = new Object[physical.getFieldCount()];
    for (int i : partitionColumns(file)) {
      Field column = physical.getField(i);
      values[i] =
          PartitionValues.parse(column.getType(), file.partitionValues().get(column.getName()));
    }
    return Tuple.of(values);
  }

  /** Starts to read a row group of a file that the caller has opened. */
  public Rows rows(DataFile file, ParquetFile parquet, RowGroup group) throws IOException {
    int[] constants = partitionColumns(file);
    if (constants.length == 0) {
      return parquet.reader(group, physical)::read;
    }
    List<Field> stored = new ArrayList<>(physical.getFields());
    for (int i : constants) {
      stored.set(i, absent(stored.get(i)));
    }
    RowReader reader = parquet.reader(group, Columns.of(stored));
    Tuple partition = partitionOf(file);
    return index -> {
      @Nullable Object[] values = reader.read(index).toArray();
      for (int i : constants) {
        values[i] = partition.get(i);
      }
      return Tuple.of(values);
    };
  }

  /** Passes on the rows of a slice whose index is wanted. */
  public void forEach(Slice slice, IntPredicate wanted, ObjLongConsumer<Tuple> action)
      throws IOException {
    try (ParquetFile parquet = slice.file().open(table)) {
      for (RowGroup group : slice.of(parquet)) {
        Rows rows = rows(slice.file(), parquet, group);
        int end = Math.toIntExact(group.endRow());
        for (int index = (int) group.firstRow(); index < end; index++) {
          if (wanted.test(index)) {
            action.accept(rows.read(index), index);
          }
        }
      }
    }
  }

  /** Passes on the rows of a slice that no deletion vector hides. */
  public void forEachLive(Slice slice, ObjLongConsumer<Tuple> action) throws IOException {
    BitSet hidden = slice.file().hiddenRows(table);
    forEach(slice, index -> !hidden.get(index), action);
  }

  private int[] partitionColumns(DataFile file) {
    return IntStream.range(0, physical.getFieldCount())
        .filter(i -> file.partitionValues().containsKey(physical.nameOf(i)))
        .toArray();
  }

  private static Schema struct(String mapping, JsonNode stored, Schema wanted) {
    return Columns.of(
        wanted.getFields().stream()
            .map(
                field ->
                    SchemaJson.field(stored, field.getName())
                        .map(found -> field(mapping, found, field))
                        .orElseGet(() -> absent(field)))
            .toList());
  }

  private static Field field(String mapping, JsonNode stored, Field wanted) {
    String name = stored.path("name").asText();
    FieldType type = type(mapping, stored.path("type"), wanted.getType());
    if (mapping.equals("none")) {
      return Field.of(name, type);
    }
    JsonNode metadata = stored.path("metadata");
    Field field = Field.of(metadata.path("delta.columnMapping.physicalName").asText(name), type);
    return mapping.equals("id")
        ? ParquetFile.withFieldId(field, metadata.path("delta.columnMapping.id").asInt())
        : field;
  }

  private static FieldType type(String mapping, JsonNode stored, FieldType wanted) {
    return switch (Kind.of(wanted)) {
      case STRUCT -> FieldType.row(struct(mapping, stored, Types.fields(wanted)));
      case ARRAY ->
          FieldType.array(type(mapping, stored.path("elementType"), Types.element(wanted)));
      case MAP ->
          FieldType.map(
              type(mapping, stored.path("keyType"), Types.mapKey(wanted)),
              type(mapping, stored.path("valueType"), Types.mapValue(wanted)));
      default -> wanted;
    };
  }

  private static Field absent(Field field) {
    return Field.of(ABSENT + field.getName(), field.getType());
  }

  /** Reads rows by their index in the file, in ascending order. */
  @FunctionalInterface
  public interface Rows {
    Tuple read(long index) throws IOException;
  }
}
