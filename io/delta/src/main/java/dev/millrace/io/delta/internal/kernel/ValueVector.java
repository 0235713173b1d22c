package dev.millrace.io.delta.internal.kernel;

import static java.util.Objects.requireNonNull;

import dev.millrace.transforms.internal.value.Tuple;
import io.delta.kernel.data.ArrayValue;
import io.delta.kernel.data.ColumnVector;
import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.data.MapValue;
import io.delta.kernel.internal.util.VectorUtils;
import io.delta.kernel.types.ArrayType;
import io.delta.kernel.types.BooleanType;
import io.delta.kernel.types.DataType;
import io.delta.kernel.types.IntegerType;
import io.delta.kernel.types.LongType;
import io.delta.kernel.types.MapType;
import io.delta.kernel.types.StructType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts between the values of tuples and Kernel's vectors, for the types that a log has. */
final class ValueVector implements ColumnVector {
  private final DataType type;
  private final List<? extends @Nullable Object> values;
  private final Map<Integer, ColumnVector> children = new HashMap<>();

  ValueVector(DataType type, List<? extends @Nullable Object> values) {
    this.type = type;
    this.values = values;
  }

  /** The selected rows of a batch. */
  static List<Tuple> rows(FilteredColumnarBatch batch) {
    ColumnVector selection = batch.getSelectionVector().orElse(null);
    ColumnVector[] columns = new ColumnVector[batch.getData().getSchema().length()];
    Arrays.setAll(columns, batch.getData()::getColumnVector);
    List<Tuple> rows = new ArrayList<>();
    for (int row = 0; row < batch.getData().getSize(); row++) {
      if (selection == null || (!selection.isNullAt(row) && selection.getBoolean(row))) {
        rows.add(tuple(columns, row));
      }
    }
    return rows;
  }

  private static Tuple tuple(ColumnVector[] fields, int row) {
    @Nullable Object[] tuple = new Object[fields.length];
    for (int i = 0; i < fields.length; i++) {
      tuple[i] = value(fields[i], row);
    }
    return Tuple.of(tuple);
  }

  private static @Nullable Object value(ColumnVector vector, int row) {
    DataType found = vector.getDataType();
    if (vector.isNullAt(row)) {
      return null;
    } else if (found instanceof StructType struct) {
      ColumnVector[] fields = new ColumnVector[struct.length()];
      Arrays.setAll(fields, vector::getChild);
      return tuple(fields, row);
    } else if (found instanceof MapType) {
      return VectorUtils.toJavaMap(vector.getMap(row));
    } else if (found instanceof ArrayType) {
      return VectorUtils.toJavaList(vector.getArray(row));
    } else if (found instanceof LongType) {
      return vector.getLong(row);
    } else if (found instanceof IntegerType) {
      return vector.getInt(row);
    }
    return found instanceof BooleanType ? vector.getBoolean(row) : vector.getString(row);
  }

  @Override
  public DataType getDataType() {
    return type;
  }

  @Override
  public int getSize() {
    return values.size();
  }

  @Override
  public void close() {}

  @Override
  public boolean isNullAt(int row) {
    return values.get(row) == null;
  }

  @Override
  public boolean getBoolean(int row) {
    return get(row, Boolean.class);
  }

  @Override
  public int getInt(int row) {
    return get(row, Integer.class);
  }

  @Override
  public long getLong(int row) {
    return get(row, Long.class);
  }

  @Override
  public @Nullable String getString(int row) {
    return (String) values.get(row);
  }

  @Override
  public @Nullable ArrayValue getArray(int row) {
    if (!(values.get(row) instanceof List<?> items)) {
      return null;
    }
    return new ArrayValue() {
      @Override
      public int getSize() {
        return items.size();
      }

      @Override
      public ColumnVector getElements() {
        return new ValueVector(((ArrayType) type).getElementType(), items);
      }
    };
  }

  @Override
  public @Nullable MapValue getMap(int row) {
    if (!(values.get(row) instanceof Map<?, ?> map)) {
      return null;
    }
    return new MapValue() {
      @Override
      public int getSize() {
        return map.size();
      }

      @Override
      public ColumnVector getKeys() {
        return new ValueVector(((MapType) type).getKeyType(), new ArrayList<>(map.keySet()));
      }

      @Override
      public ColumnVector getValues() {
        return new ValueVector(((MapType) type).getValueType(), new ArrayList<>(map.values()));
      }
    };
  }

  @Override
  public ColumnVector getChild(int ordinal) {
    return children.computeIfAbsent(ordinal, this::field);
  }

  private ColumnVector field(int ordinal) {
    List<@Nullable Object> fields = new ArrayList<>(values.size());
    for (Object struct : values) {
      fields.add(struct == null ? null : ((Tuple) struct).get(ordinal));
    }
    return new ValueVector(((StructType) type).at(ordinal).getDataType(), fields);
  }

  private <T> T get(int row, Class<T> wanted) {
    return wanted.cast(requireNonNull(values.get(row)));
  }
}
