package dev.millrace.pipelines.internal.serve;

import dev.millrace.io.internal.serve.Change;
import dev.millrace.io.internal.serve.Update;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;

/** Collects one task's changes into parts, and writes each part to its feed's targets. */
final class Sender implements AutoCloseable {
  /** What it emits for each part that a target took. */
  static final Schema RECEIPTS =
      Schema.builder()
          .addStringField("update")
          .addInt32Field("target")
          .addInt64Field("part")
          .addInt64Field("changes")
          .build();

  static final int PART_CHANGES = 20_000;

  private final List<Feed> feeds;
  private final Calls calls;
  private final Output out;
  private final Map<Integer, List<Change>> waiting = new HashMap<>();

  Sender(List<Feed> feeds, Calls calls, Output out) {
    this.feeds = feeds;
    this.calls = calls;
    this.out = out;
  }

  void add(int feed, Change change) {
    List<Change> changes = waiting.computeIfAbsent(feed, unused -> new ArrayList<>());
    changes.add(change);
    if (changes.size() == PART_CHANGES) {
      send(feed, changes);
      waiting.remove(feed);
    }
  }

  void flush() {
    waiting.forEach(this::send);
    waiting.clear();
  }

  @Override
  public void close() {
    calls.close();
  }

  private void send(int feed, List<Change> changes) {
    Update update = feeds.get(feed).update();
    try {
      for (int target : feeds.get(feed).targets()) {
        calls
            .call(target, update.table().name(), client -> client.write(update, changes))
            .ifPresent(
                receipt ->
                    out.emit(Tuple.of(update.id(), target, receipt.part(), receipt.changes())));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
