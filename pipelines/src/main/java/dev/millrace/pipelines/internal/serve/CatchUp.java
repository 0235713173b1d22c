package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.delta.internal.ChangedFile;
import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.io.internal.serve.Change;
import dev.millrace.io.internal.serve.Position;
import dev.millrace.io.internal.serve.Receipt;
import dev.millrace.io.internal.serve.ServedTable;
import dev.millrace.io.internal.serve.Target;
import dev.millrace.io.internal.serve.Update;
import dev.millrace.transforms.internal.history.Difference;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Brings one target's copy of a keyed table up to a version, in one worker's bounded memory. */
record CatchUp(Target.Client client, ServedTable table, TableSnapshot latest, Position to) {
  /** A target that lacks the changes of more keys is refilled, which takes no memory. */
  private static final int MOST_KEYS = 500_000;

  void from(Optional<Position> held) throws IOException {
    Gap gap = Gap.of(held, latest, table);
    Parts parts = new Parts(client, Update.of(table, gap.from(), to));
    if (gap.changes().onlyAdds()) {
      client.begin(parts.update);
      for (ChangedFile file : files(gap)) {
        read(file, parts::add);
      }
      parts.finish();
      return;
    }
    Map<Tuple, Dated> last = new HashMap<>();
    for (ChangedFile file : files(gap)) {
      read(
          file,
          change ->
              last.merge(change.key(), new Dated(file.commit().version(), change), Dated::later));
      if (last.size() > MOST_KEYS) {
        last.clear();
        from(Optional.empty());
        return;
      }
    }
    client.begin(parts.update);
    last.values().forEach(dated -> parts.add(dated.change()));
    parts.finish();
  }

  private static List<ChangedFile> files(Gap gap) {
    return gap.changes().tasks().stream().flatMap(List::stream).toList();
  }

  private void read(ChangedFile file, Consumer<Change> action) throws IOException {
    int width = table.columns().getFieldCount();
    int[] keys = Columns.indexes(table.columns(), table.keys());
    file.read(
        latest.projection(table.columns()),
        (row, number) -> {
          Tuple change = Tuple.of(Arrays.copyOf(row.toArray(), width + 1));
          Tuple values = Tuple.of(Arrays.copyOf(row.toArray(), width));
          action.accept(new Change(row.select(keys), Difference.adds(change) ? values : null));
        });
  }

  private record Dated(long version, Change change) {
    /** Within a version, a key's old row goes before its new one comes. */
    Dated later(Dated other) {
      boolean stays = version == other.version ? change.row() != null : version > other.version;
      return stays ? this : other;
    }
  }

  private static final class Parts {
    private final Target.Client client;
    private final Update update;
    private final List<Change> waiting = new ArrayList<>();
    private final List<Receipt> receipts = new ArrayList<>();

    Parts(Target.Client client, Update update) {
      this.client = client;
      this.update = update;
    }

    void add(Change change) {
      waiting.add(change);
      if (waiting.size() == Sender.PART_CHANGES) {
        send();
      }
    }

    void finish() {
      send();
      client.finish(update, receipts);
    }

    private void send() {
      if (!waiting.isEmpty()) {
        receipts.add(client.write(update, List.copyOf(waiting)));
        waiting.clear();
      }
    }
  }
}
