package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.internal.serve.Receipt;
import dev.millrace.io.internal.serve.Update;
import dev.millrace.pipelines.internal.Gather;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;

/** Completes each update whose parts were all written, and posts the outcome. */
final class FinishFn extends DoFn<KV<Integer, Iterable<Serializable>>, Void> {
  private static final long serialVersionUID = 1L;

  private final Targets targets;
  private final Board board;

  FinishFn(Targets targets, Board board) {
    this.targets = targets;
    this.board = board;
  }

  @ProcessElement
  public void process(@Element KV<Integer, Iterable<Serializable>> gathered) throws IOException {
    Map<Tuple, List<Receipt>> receipts = new HashMap<>();
    for (Tuple row : Gather.only(Tuple.class, gathered.getValue())) {
      receipts
          .computeIfAbsent(Tuple.of(row.get(0), row.get(1)), key -> new ArrayList<>())
          .add(new Receipt(row.require(2, Long.class), row.require(3, Long.class)));
    }
    List<String> served = new ArrayList<>();
    try (Calls calls = new Calls(targets, board)) {
      for (Feed feed : board.plan()) {
        Update update = feed.update();
        String table = update.table().name();
        for (int target : feed.targets()) {
          List<Receipt> parts = receipts.getOrDefault(Tuple.of(update.id(), target), List.of());
          long rows = parts.stream().mapToLong(Receipt::changes).sum();
          if (calls.run(target, table, client -> client.finish(update, parts)) && rows > 0) {
            served.add(
                String.format(
                    Locale.ROOT,
                    "Served %s to %s: %,d %s%s.",
                    table,
                    targets.all().get(target).describe(),
                    rows,
                    update.isRefill() ? "row" : "change",
                    rows == 1 ? "" : "s"));
          }
        }
      }
    }
    board.postOutcome(new Outcome(served, failures()));
  }

  private List<String> failures() throws IOException {
    List<String> messages = new ArrayList<>();
    for (int target = 0; target < targets.all().size(); target++) {
      Map<String, List<String>> tablesByCause = new LinkedHashMap<>();
      for (Servable servable : targets.tables()) {
        String table = servable.table().name();
        board
            .failure(target, table)
            .ifPresent(
                cause -> tablesByCause.computeIfAbsent(cause, key -> new ArrayList<>()).add(table));
      }
      String name = targets.all().get(target).describe();
      tablesByCause.forEach(
          (cause, tables) ->
              messages.add(
                  Outcome.failure(String.join(", ", tables), name, cause)
                      + ", and the next run catches this target up."));
    }
    return messages;
  }
}
