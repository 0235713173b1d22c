package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.sdk.schemas.Schema;

/**
 * SCD 2 from scratch and without cleverness, over rows of (id, seq, op, b, a). Column b comes first
 * so that name order differs from column order.
 */
record Recompute(
    boolean snapshots,
    boolean ignoreNulls,
    boolean untrackedB,
    boolean fixedB,
    boolean overwriteB,
    boolean previousA) {

  static final Schema COLUMNS =
      Schema.builder()
          .addNullableStringField("id")
          .addNullableInt64Field("seq")
          .addNullableStringField("op")
          .addNullableStringField("b")
          .addNullableStringField("a")
          .build();

  private static final Comparator<String> TEXT = Comparator.nullsFirst(Comparator.naturalOrder());

  record Change(String id, long seq, String op, String b, String a) {
    Tuple tuple() {
      return Tuple.of(id, seq, op, b, a);
    }
  }

  static final Comparator<Change> RANK =
      Comparator.comparing((Change change) -> "TDU".indexOf(change.op()))
          .thenComparing(Change::a, TEXT)
          .thenComparing(Change::b, TEXT);

  private static final class Version {
    private long start;
    private Long end;
    private String a;
    private String b;
    private String previous;
  }

  /** Rows of (id, b, a, previous_a if kept, start, end, current). */
  Set<Tuple> history(List<Change> changes) {
    Set<Tuple> rows = new TreeSet<>();
    for (String id : ids(changes)) {
      List<Version> versions = versions(id, changes);
      for (Version version : versions) {
        String b = overwriteB ? versions.get(versions.size() - 1).b : version.b;
        Tuple row = Tuple.of(id, b, version.a);
        row = previousA ? row.append(version.previous) : row;
        rows.add(row.append(version.start, version.end, version.end == null));
      }
    }
    return rows;
  }

  /** One "id@seq" for each event that loses a tie. */
  List<String> losers(List<Change> changes) {
    List<String> losers = new ArrayList<>();
    for (String id : ids(changes)) {
      for (long seq : sequences(changes)) {
        List<Change> tie = at(id, seq, changes);
        boolean upsert = tie.stream().anyMatch(change -> change.op().equals("U"));
        long count =
            tie.stream().filter(change -> change.id() != null || (upsert && !snapshots)).count();
        losers.addAll(Collections.nCopies((int) Math.max(0, count - 1), id + "@" + seq));
      }
    }
    Collections.sort(losers);
    return losers;
  }

  private List<Version> versions(String id, List<Change> changes) {
    List<Version> versions = new ArrayList<>();
    Version open = null;
    for (long seq : sequences(changes)) {
      Change winner = at(id, seq, changes).stream().max(RANK).orElse(null);
      if (winner == null && !snapshots) {
        continue;
      }
      Version next = winner != null && winner.op().equals("U") ? upsert(open, winner) : null;
      if (open != null && next != null && sameTracked(open, next)) {
        open.b = next.b;
        continue;
      }
      if (open != null) {
        open.end = seq;
      }
      if (next != null) {
        versions.add(next);
      }
      open = next;
    }
    return versions;
  }

  private boolean sameTracked(Version open, Version next) {
    return Objects.equals(open.a, next.a)
        && (untrackedB || overwriteB || Objects.equals(open.b, next.b));
  }

  private Version upsert(Version open, Change change) {
    Version next = new Version();
    next.start = change.seq();
    next.a = open != null && ignoreNulls && change.a() == null ? open.a : change.a();
    next.b = open != null && (fixedB || (ignoreNulls && change.b() == null)) ? open.b : change.b();
    if (open != null) {
      next.previous = Objects.equals(open.a, next.a) ? open.previous : open.a;
    }
    return next;
  }

  private static List<Change> at(String id, long seq, List<Change> changes) {
    return changes.stream()
        .filter(change -> change.seq() == seq && (change.id() == null || change.id().equals(id)))
        .distinct()
        .toList();
  }

  private static List<Long> sequences(List<Change> changes) {
    return changes.stream().map(Change::seq).distinct().sorted().toList();
  }

  private static List<String> ids(List<Change> changes) {
    return changes.stream().map(Change::id).filter(Objects::nonNull).distinct().toList();
  }
}
