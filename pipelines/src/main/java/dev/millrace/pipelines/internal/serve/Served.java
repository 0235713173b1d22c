package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.io.internal.serve.Target;
import dev.millrace.pipelines.internal.lake.Lake;
import dev.millrace.pipelines.internal.lake.Note;
import dev.millrace.pipelines.internal.lake.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** How far a job's targets have got, noted in the lake for readers that cannot ask them. */
public record Served(List<Copy> copies) {
  /** The version of a copy that no run has been able to fill. */
  public static final long NEVER = -1;

  /**
   * One table in one target.
   *
   * @param target as {@link Target#describe} names it
   * @param failing whether the last try to serve it failed
   */
  public record Copy(String target, String table, String tableId, long version, boolean failing) {
    static Copy level(Target target, Table table, TableSnapshot latest) {
      return new Copy(
          target.describe(), table.name(), latest.metadata().id(), latest.version(), false);
    }

    static Copy failed(Target target, Table table) {
      return new Copy(target.describe(), table.name(), "", NEVER, true);
    }

    private Copy then(Copy next) {
      return next.failing ? new Copy(target, table, tableId, version, true) : next;
    }
  }

  public static Served of(Lake lake) throws IOException {
    return note(lake).read().orElse(new Served(List.of()));
  }

  /** Notes the outcome of some tries. A copy whose try failed keeps its version. */
  static void update(Lake lake, List<Copy> tried) throws IOException {
    List<Copy> before = of(lake).copies;
    Map<List<String>, Copy> after = new LinkedHashMap<>();
    Stream.concat(before.stream(), tried.stream())
        .forEach(copy -> after.merge(List.of(copy.target, copy.table), copy, Copy::then));
    List<Copy> copies = List.copyOf(after.values());
    if (!copies.equals(before)) {
      note(lake).write(new Served(copies));
    }
  }

  /** Stops reporting on a table's copy in a place, as {@link Target#placeOf} names it. */
  public static void drop(Lake lake, String place, String table) throws IOException {
    List<Copy> copies = new ArrayList<>(of(lake).copies);
    if (copies.removeIf(
        copy -> copy.table.equals(table) && (place + ",").startsWith(copy.target + ","))) {
      note(lake).write(new Served(copies));
    }
  }

  private static Note<Served> note(Lake lake) {
    return new Note<>(lake.jobFile("served.json"), Served.class);
  }
}
