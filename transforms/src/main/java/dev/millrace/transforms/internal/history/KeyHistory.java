package dev.millrace.transforms.internal.history;

import static java.util.Objects.requireNonNull;

import dev.millrace.transforms.internal.history.Versions.Version;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.Serializable;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rules of SCD 1 and 2 for one key: from its stored and new events to its changed rows. */
final class KeyHistory implements Serializable {
  static final int CURRENT = Ledger.OUTPUTS;
  static final int HISTORY = Ledger.OUTPUTS + 1;

  private static final long serialVersionUID = 1L;

  private final Events layout;
  private final VersionRules rules;
  private final Ledger ledger;
  private final ScdType type;

  KeyHistory(Events layout, VersionRules rules, ScdType type) {
    this.layout = layout;
    this.rules = rules;
    this.ledger = new Ledger(layout);
    this.type = type;
  }

  /** Applies a key's events, which are in sequence order and can be passed over again. */
  void apply(Tuple key, Iterable<Tuple> events, KeylessEvents keyless, Output out) {
    Supplier<Timeline> timelines =
        () -> new Timeline(layout, events.iterator(), keyless.amendment());
    if (key.get(0) == null) {
      ledger.recordKeyless(key, new Timeline(layout, events.iterator(), null), out);
    } else {
      compare(timelines, ledger.record(key, timelines.get(), out), null, out);
    }
  }

  /** Applies events that replace or take back the stored event of their sequence. */
  void revise(Iterable<Tuple> events, Output out) {
    compare(
        () -> new Timeline(layout, events.iterator(), Timeline.revisions(layout)), true, null, out);
  }

  /** Applies events that follow folded ones, which left a version open or none. */
  void resume(Tuple key, @Nullable Version open, Iterable<Tuple> events, Output out) {
    Supplier<Timeline> timelines = () -> new Timeline(layout, events.iterator(), null);
    ledger.record(key, timelines.get(), out);
    compare(timelines, true, open, out);
  }

  private void compare(
      Supplier<Timeline> timelines, boolean known, @Nullable Version open, Output out) {
    Side before = new Side(known ? timelines : null, open, Moment::before);
    Side after = new Side(timelines, open, Moment::after);
    while (before.head != null || after.head != null) {
      int order =
          before.head == null
              ? 1
              : after.head == null
                  ? -1
                  : layout.compareSequence(before.head.start(), after.head.start());
      Difference.emit(
          out, HISTORY, order <= 0 ? before.take() : null, order >= 0 ? after.take() : null);
    }
    Difference.emit(out, CURRENT, before.current, after.current);
  }

  /** The versions before this batch, or after it. */
  private final class Side {
    private @Nullable Versions versions;
    private @Nullable Tuple latest;
    private @Nullable Version head;
    private @Nullable Tuple current;

    Side(
        @Nullable Supplier<Timeline> timelines,
        @Nullable Version open,
        Function<Moment, @Nullable Tuple> winner) {
      if (timelines == null) {
        return;
      }
      if (type == ScdType.TWO && rules.overwrites()) {
        Version last = new Versions(layout, rules, timelines.get(), winner).last();
        latest = last == null ? null : last.row();
      }
      versions = new Versions(layout, rules, timelines.get(), winner).resume(open);
      head = versions.next();
    }

    /** Moves on by one version, and returns its row of the history if that is kept. */
    @Nullable Tuple take() {
      Version version = requireNonNull(head);
      head = requireNonNull(versions).next();
      if (version.end() == null) {
        current = rules.currentRow(version.row());
      }
      return type == ScdType.TWO ? rules.historyRow(version, latest) : null;
    }
  }
}
