package dev.millrace.io.delta.internal.data;

import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.internal.parquet.ParquetFile;
import dev.millrace.io.internal.parquet.RowGroup;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** One of {@code count} equal shares of a file's row groups. */
public record Slice(DataFile file, int number, int count) implements Serializable {
  private static final long SLICE_BYTES = 128L << 20;

  public static Slice whole(DataFile file) {
    return new Slice(file, 0, 1);
  }

  /** Cuts a large file into shares, without opening it. */
  public static List<Slice> cut(DataFile file) {
    int count = (int) Math.max(1, file.size() / SLICE_BYTES);
    return IntStream.range(0, count).mapToObj(i -> new Slice(file, i, count)).toList();
  }

  public long bytes() {
    return file.size() / count;
  }

  List<RowGroup> of(ParquetFile parquet) {
    return parquet.rowGroups().stream().filter(group -> group.index() % count == number).toList();
  }
}
