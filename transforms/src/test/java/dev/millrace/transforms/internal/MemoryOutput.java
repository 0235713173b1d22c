package dev.millrace.transforms.internal;

import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.shuffle.KeyVisitor;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.values.PCollectionView;

/** Collects what rule code emits, so that it can be tested without a runner. */
public final class MemoryOutput implements Output {
  private final Map<Integer, List<Tuple>> outputs = new HashMap<>();

  /** Does what a KeyShuffle does. Ties stay in the order given. */
  public static MemoryOutput visit(
      List<Tuple> rows, Schema schema, List<String> keys, List<String> order, KeyVisitor visitor) {
    int[] keyColumns = Columns.indexes(schema, keys);
    int[] orderColumns = Columns.indexes(schema, order);
    Map<Tuple, List<Tuple>> groups = new TreeMap<>();
    rows.forEach(
        row -> groups.computeIfAbsent(row.select(keyColumns), key -> new ArrayList<>()).add(row));
    MemoryOutput out = new MemoryOutput();
    try {
      for (Map.Entry<Tuple, List<Tuple>> group : groups.entrySet()) {
        group.getValue().sort((left, right) -> left.compareAt(orderColumns, right));
        visitor.visit(group.getKey(), group.getValue(), out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out;
  }

  public List<Tuple> get(int output) {
    return outputs.computeIfAbsent(output, unused -> new ArrayList<>());
  }

  @Override
  public void emit(int output, Tuple row) {
    get(output).add(row);
  }

  @Override
  public <T> T sideInput(PCollectionView<T> view) {
    throw new UnsupportedOperationException();
  }
}
