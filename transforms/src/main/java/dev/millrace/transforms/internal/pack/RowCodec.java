package dev.millrace.transforms.internal.pack;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the rows of one schema. A value that is the very object that the row before
 * held, such as a file name or a batch's time, costs one byte and is decoded once.
 */
public final class RowCodec {
  private static final int NULL = 0;
  private static final int REPEAT = 1;
  private static final int VALUE = 2;

  private final ValueCodec[] columns;
  private final Tuple nulls;

  public RowCodec(Schema schema) {
    columns =
        schema.getFields().stream()
            .map(field -> new ValueCodec(field.getType()))
            .toArray(ValueCodec[]::new);
    nulls = Tuple.of(new Object[columns.length]);
  }

  /** Writes a row that can be read without the one before it. */
  public void write(ByteSink out, Tuple row) {
    write(out, row, nulls);
  }

  @SuppressWarnings("ReferenceEquality")
  void write(ByteSink out, Tuple row, Tuple previous) {
    if (row.size() != columns.length) {
      throw new IllegalArgumentException(
          "A row has %d values for %d columns".formatted(row.size(), columns.length));
    }
    for (int i = 0; i < columns.length; i++) {
      Object value = row.get(i);
      if (value == null) {
        out.writeByte(NULL);
      } else if (value == previous.get(i)) {
        out.writeByte(REPEAT);
      } else {
        out.writeByte(VALUE);
        columns[i].write(out, value);
      }
    }
  }

  public Tuple read(ByteSource in) {
    return read(in, nulls);
  }

  private Tuple read(ByteSource in, Tuple previous) {
    @Nullable Object[] values = new Object[columns.length];
    for (int i = 0; i < columns.length; i++) {
      int tag = in.readByte();
      if (tag == VALUE) {
        values[i] = columns[i].read(in);
      } else if (tag == REPEAT) {
        values[i] = previous.get(i);
      }
    }
    return Tuple.of(values);
  }

  /** Writes rows as one block, whatever their size. */
  public Block pack(List<Tuple> rows) {
    ByteSink out = new ByteSink();
    Tuple previous = nulls;
    for (Tuple row : rows) {
      write(out, row, previous);
      previous = row;
    }
    return new Block(out.toByteArray(), rows.size());
  }

  public List<Tuple> unpack(Block block) {
    List<Tuple> rows = new ArrayList<>(block.rowCount());
    forEach(block, rows::add);
    return rows;
  }

  /** Passes on each row of a block that a {@link BlockWriter} made. */
  public <E extends Exception> void forEach(Block block, RowAction<E> action) throws E {
    ByteSource in = new ByteSource(block.bytes(), 0);
    Tuple row = nulls;
    for (int i = 0; i < block.rowCount(); i++) {
      row = read(in, row);
      action.accept(row);
    }
  }

  Tuple nulls() {
    return nulls;
  }

  /** Takes a row. */
  @FunctionalInterface
  public interface RowAction<E extends Exception> {
    void accept(Tuple row) throws E;
  }
}
