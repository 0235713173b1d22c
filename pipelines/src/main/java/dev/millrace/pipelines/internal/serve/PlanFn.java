package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.delta.internal.ChangedFile;
import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.io.internal.serve.Position;
import dev.millrace.io.internal.serve.ServedTable;
import dev.millrace.io.internal.serve.Update;
import dev.millrace.pipelines.internal.lake.Lake;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;

/** Asks each target where it is, begins its updates, and hands out the files to read for them. */
final class PlanFn extends DoFn<Object, KV<Integer, Feed.Task>> {
  private static final long serialVersionUID = 1L;

  private final Lake lake;
  private final Targets targets;
  private final Board board;

  PlanFn(Lake lake, Targets targets, Board board) {
    this.lake = lake;
    this.targets = targets;
    this.board = board;
  }

  @ProcessElement
  public void process(OutputReceiver<KV<Integer, Feed.Task>> out) throws IOException {
    List<Feed> feeds = new ArrayList<>();
    int tasks = 0;
    try (Calls calls = new Calls(targets, board)) {
      for (Servable servable : targets.tables()) {
        TableSnapshot latest =
            TableSnapshot.require(lake.location(servable.table()), OptionalLong.empty());
        ServedTable table = servable.with(latest.schema());
        Position to = Gap.positionOf(latest, table);
        for (Map.Entry<Optional<Position>, List<Integer>> behind :
            behind(calls, table, to).entrySet()) {
          Gap gap = Gap.of(behind.getKey(), latest, table);
          Update update = Update.of(table, gap.from(), to);
          List<Integer> begun = begin(calls, update, behind.getValue());
          if (!begun.isEmpty()) {
            for (List<ChangedFile> files : gap.changes().tasks()) {
              out.output(KV.of(tasks++, new Feed.Task(feeds.size(), files)));
            }
            feeds.add(
                new Feed(
                    update, begun, latest.projection(table.columns()), gap.changes().onlyAdds()));
          }
        }
      }
    }
    board.postPlan(feeds);
  }

  /** The targets that lack a position, by what they hold. */
  private Map<Optional<Position>, List<Integer>> behind(Calls calls, ServedTable table, Position to)
      throws IOException {
    Map<Optional<Position>, List<Integer>> behind = new LinkedHashMap<>();
    for (int target = 0; target < targets.all().size(); target++) {
      Optional<Optional<Position>> held =
          calls.call(target, table.name(), client -> client.position(table));
      if (held.isPresent() && !held.get().equals(Optional.of(to))) {
        behind.computeIfAbsent(held.get(), position -> new ArrayList<>()).add(target);
      }
    }
    return behind;
  }

  private static List<Integer> begin(Calls calls, Update update, List<Integer> behind)
      throws IOException {
    List<Integer> begun = new ArrayList<>();
    for (int target : behind) {
      if (calls.run(target, update.table().name(), client -> client.begin(update))) {
        begun.add(target);
      }
    }
    return begun;
  }
}
