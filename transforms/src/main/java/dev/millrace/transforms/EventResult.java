package dev.millrace.transforms;

import dev.millrace.transforms.internal.history.Accounts;
import dev.millrace.transforms.internal.pack.Packed;
import java.util.List;
import java.util.stream.Stream;

/** What became of one batch of change events, besides the changes to the tables. */
public abstract class EventResult extends PackedOutputs {
  private final Accounts accounts;

  EventResult(Accounts accounts, List<PackedRows> others) {
    super(
        Stream.concat(
                Stream.of(accounts.newEvents(), accounts.conflicts(), accounts.duplicates()),
                others.stream())
            .toList());
    this.accounts = accounts;
  }

  /** Consumes what a plain form has no use for: Spark can fail on an output without a consumer. */
  void discardAccounts(PackedRows... more) {
    Packed.union(
        "Unused",
        Stream.concat(Stream.of(newEvents(), conflicts(), duplicates()), Stream.of(more)).toList());
  }

  /** The rows to append to the state that the next batch is given. They are never changed. */
  public PackedRows newEvents() {
    return accounts.newEvents();
  }

  /**
   * The events that lost to a different one with the same key and sequence, as the texts {@code
   * key}, {@code sequence}, {@code kept} and {@code discarded}. Each is reported once, by the batch
   * in which it first loses.
   */
  public PackedRows conflicts() {
    return accounts.conflicts();
  }

  /** The key of each event that was identical to another, of this batch or an earlier one. */
  public PackedRows duplicates() {
    return accounts.duplicates();
  }
}
