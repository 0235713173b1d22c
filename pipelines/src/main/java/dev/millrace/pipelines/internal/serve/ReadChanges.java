package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.delta.internal.ChangedFile;
import dev.millrace.io.internal.serve.Change;
import dev.millrace.io.internal.serve.ServedTable;
import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.pack.Emitter;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads a task's files. Rows that were only added go straight to the targets. Others go to the
 * second output, in one form for all tables, so that a single shuffle serves them all.
 */
record ReadChanges(Targets targets, Board board) implements Emitter<Feed.Task> {
  @Override
  public void emit(Feed.Task task, Output out) throws IOException {
    List<Feed> feeds = board.plan();
    Feed feed = feeds.get(task.feed());
    ServedTable table = feed.update().table();
    int[] columns = IntStream.range(0, table.columns().getFieldCount()).toArray();
    int[] keys = Columns.indexes(table.columns(), table.keys());
    NetChanges.Codec codec = new NetChanges.Codec(table);
    try (Sender sender = new Sender(feeds, new Calls(targets, board), out)) {
      for (ChangedFile file : task.files()) {
        Long version = file.commit().version();
        file.read(
            feed.projection(),
            (change, number) -> {
              Tuple row = change.select(columns);
              Tuple key = keys.length == 0 ? Tuple.of(version + "-" + number) : row.select(keys);
              if (feed.onlyAdds()) {
                sender.add(task.feed(), new Change(key, row));
              } else {
                Object type = change.get(columns.length);
                boolean added =
                    ChangeColumns.INSERT.equals(type)
                        || ChangeColumns.UPDATE_POSTIMAGE.equals(type);
                out.emit(1, Tuple.of(task.feed(), codec.key(key), version, added, codec.row(row)));
              }
            });
      }
      sender.flush();
    }
  }
}
