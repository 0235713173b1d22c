package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Folds a key's timeline into its versions, holding one at a time. */
final class Versions {
  private final Events layout;
  private final VersionRules rules;
  private final Timeline timeline;
  private final Function<Moment, @Nullable Tuple> winner;
  private @Nullable Tuple start;
  private @Nullable Tuple live;

  /** A live row, the event that opened it, and the one that closed it, if any has. */
  record Version(Tuple row, Tuple start, @Nullable Tuple end) {}

  /**
   * Starts a pass.
   *
   * @param winner picks a moment's event before this batch, or after it
   */
  Versions(
      Events layout,
      VersionRules rules,
      Timeline timeline,
      Function<Moment, @Nullable Tuple> winner) {
    this.layout = layout;
    this.rules = rules;
    this.timeline = timeline;
    this.winner = winner;
  }

  /** Goes on after events that are not in the timeline, which left a version open or none. */
  Versions resume(@Nullable Version open) {
    if (open != null) {
      live = open.row();
      start = open.start();
    }
    return this;
  }

  /** Returns the next version, or null after the last. */
  @Nullable Version next() {
    for (Moment moment = timeline.next(); moment != null; moment = timeline.next()) {
      Tuple event = winner.apply(moment);
      if (event == null || layout.kind(event) == EventKind.UNCHANGED) {
        continue;
      }
      Tuple row = layout.kind(event) == EventKind.UPSERT ? rules.apply(live, event) : null;
      if (live != null && row != null && !rules.opensVersion(live, row)) {
        live = row;
        continue;
      }
      Version closed = replace(row, event);
      if (closed != null) {
        return closed;
      }
    }
    return replace(null, null);
  }

  /** Passes over all versions that are left, and returns the last. */
  @Nullable Version last() {
    Version last = null;
    for (Version version = next(); version != null; version = next()) {
      last = version;
    }
    return last;
  }

  private @Nullable Version replace(@Nullable Tuple row, @Nullable Tuple event) {
    Version closed = live == null || start == null ? null : new Version(live, start, event);
    live = row;
    start = event;
    return closed;
  }
}
