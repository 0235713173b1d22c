package dev.millrace.pipelines.internal.changes;

import java.io.Serializable;
import java.util.Map;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.jspecify.annotations.Nullable;

/** Works something out from a row's file name, once for each run of rows from one file. */
public final class PerFile<T> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final SerializableFunction<String, T> function;
  private transient Map.@Nullable Entry<String, T> last;

  public PerFile(SerializableFunction<String, T> function) {
    this.function = function;
  }

  public T of(String file) {
    if (last == null || !last.getKey().equals(file)) {
      last = Map.entry(file, function.apply(file));
    }
    return last.getValue();
  }
}
