package dev.millrace.pipelines.internal.taxonomy;

import dev.millrace.transforms.internal.value.Tuple;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What is served of one product: its accepted rows, and an INACTIVE one where a snapshot lacks it.
 */
final class ProductTimeline {
  private final Set<String> missingParents;
  private final Map<LocalDate, Tuple> accepted = new HashMap<>();
  private final Map<LocalDate, Tuple> pending = new HashMap<>();

  /** The days on which the product came into the snapshots (true) or left them. */
  private final Map<LocalDate, Boolean> presence = new HashMap<>();

  ProductTimeline(Set<String> missingParents) {
    this.missingParents = missingParents;
  }

  void addRow(Tuple row) {
    LocalDate day = row.require(Product.DATE, LocalDate.class);
    if (missingParents.contains(row.get(Product.PARENT, String.class))) {
      pending.put(day, row.append("parent_missing"));
    } else {
      accepted.put(day, row);
    }
  }

  void addPresence(LocalDate from, @Nullable LocalDate until) {
    presence.put(from, true);
    if (until != null) {
      presence.put(until, false);
    }
  }

  /** The rows that are held, with their reason. */
  Map<LocalDate, Tuple> pending() {
    return pending;
  }

  /** The rows that the history is made of. One that returns with an old date is served again. */
  Map<LocalDate, Tuple> served() {
    Map<LocalDate, Tuple> served = new HashMap<>(accepted);
    Set<LocalDate> days = new TreeSet<>(accepted.keySet());
    days.addAll(presence.keySet());
    Tuple last = null;
    for (LocalDate day : days) {
      last = accepted.getOrDefault(day, last);
      if (last == null || accepted.containsKey(day)) {
        continue;
      }
      Tuple moved = last.with(Product.DATE, day);
      if (!presence.getOrDefault(day, true)) {
        served.put(day, moved.with(Product.STATUS, "INACTIVE"));
      } else if (!pending.containsKey(day)) {
        served.put(day, moved);
      }
    }
    return served;
  }
}
