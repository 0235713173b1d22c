package dev.millrace.transforms.internal.session;

import static org.junit.Assert.assertEquals;

import dev.millrace.transforms.internal.value.Tuple;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.Test;

public class SessionPropertyTest {
  private static final Instant BEFORE_SUMMER_TIME = Instant.parse("2025-03-27T00:00:00Z");

  @Test
  public void batchesInAnyOrderAndSplitEqualAFullRecompute() {
    for (int seed = 0; seed < 1500; seed++) {
      try {
        check(new Random(seed));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("Seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static void check(Random random) {
    SessionRules rules =
        new SessionRules(
            Duration.ofHours(List.of(1, 3, 6, 12, 24, 60).get(random.nextInt(6))),
            random.nextInt(5) == 0 ? null : Set.of("a", "z"),
            random.nextBoolean(),
            ZoneId.of(List.of("UTC", "Asia/Kolkata", "Europe/Berlin").get(random.nextInt(3))));
    MemorySessions lake = new MemorySessions(rules);
    int hours = 24 * (1 + random.nextInt(12));
    List<Tuple> all = new ArrayList<>();
    for (int batches = 1 + random.nextInt(8); batches > 0; batches--) {
      List<Tuple> batch = new ArrayList<>();
      for (int size = random.nextInt(random.nextBoolean() ? 3 : 30); size > 0; size--) {
        Tuple event =
            !all.isEmpty() && random.nextInt(8) == 0
                ? all.get(random.nextInt(all.size()))
                : Tuple.of(
                    random.nextInt(5) == 0 ? "v" : "u",
                    List.of("a", "a", "x", "y", "z").get(random.nextInt(5)),
                    BEFORE_SUMMER_TIME.plusSeconds(3600L * random.nextInt(hours)),
                    null);
        batch.add(event.with(3, random.nextBoolean() ? null : "p" + random.nextInt(3)));
      }
      all.addAll(batch);
      lake.run(batch);

      Set<Tuple> expected = recompute(all, rules);
      assertEquals(expected, new HashSet<>(lake.events.rows()));
      assertEquals(sessionsOf(expected), new HashSet<>(lake.sessions.rows()));
      assertEquals(all.size() - expected.size(), lake.duplicates);
    }
    MemorySessions once = new MemorySessions(rules);
    once.run(all);
    assertEquals(once.days.rows(), lake.days.rows());
  }

  /** Works backwards from each event, where the rules work forwards. */
  private static Set<Tuple> recompute(List<Tuple> all, SessionRules rules) {
    Map<Tuple, Tuple> distinct = new HashMap<>();
    all.forEach(
        event -> distinct.merge(event.with(3, null), event, (a, b) -> a.compareTo(b) > 0 ? a : b));
    Set<Tuple> placed = new HashSet<>();
    for (List<Tuple> events :
        distinct.values().stream().collect(Collectors.groupingBy(row -> row.get(0))).values()) {
      events.sort(
          Comparator.comparing(row -> Tuple.of(row.get(2), !isAction(row, rules), row.get(1))));
      for (int i = 0; i < events.size(); i++) {
        Tuple event = events.get(i);
        int opener = opener(events, i, rules);
        Instant start = opener < 0 ? null : time(events.get(opener));
        placed.add(
            event.append(
                isAction(event, rules),
                i == 0 ? null : secondsBetween(events.get(i - 1), event),
                opener == i,
                start,
                start == null ? null : event.get(0) + "#" + start,
                LocalDate.ofInstant(time(event), rules.zone())));
      }
    }
    return placed;
  }

  /** The earliest action from which a chain of extending events reaches the event; else -1. */
  private static int opener(List<Tuple> events, int index, SessionRules rules) {
    int opener = isAction(events.get(index), rules) ? index : -1;
    Tuple link = events.get(index);
    for (int i = index - 1; i >= 0; i--) {
      Tuple earlier = events.get(i);
      if (secondsBetween(earlier, link) > rules.timeout().getSeconds()) {
        break;
      }
      opener = isAction(earlier, rules) ? i : opener;
      link = isAction(earlier, rules) || rules.anyEventExtends() ? earlier : link;
    }
    return opener;
  }

  private static Set<Tuple> sessionsOf(Set<Tuple> placed) {
    return placed.stream()
        .filter(row -> row.get(8) != null)
        .collect(Collectors.groupingBy(row -> row.select(new int[] {8, 0, 7})))
        .entrySet()
        .stream()
        .map(
            session ->
                session
                    .getKey()
                    .append(
                        session.getValue().stream()
                            .map(SessionPropertyTest::time)
                            .max(Comparator.naturalOrder())
                            .orElseThrow(),
                        (long) session.getValue().size(),
                        session.getValue().stream().filter(row -> (Boolean) row.get(4)).count()))
        .collect(Collectors.toSet());
  }

  private static boolean isAction(Tuple event, SessionRules rules) {
    return rules.userActions() == null || rules.userActions().contains(event.get(1));
  }

  private static Long secondsBetween(Tuple earlier, Tuple later) {
    return time(later).getEpochSecond() - time(earlier).getEpochSecond();
  }

  private static Instant time(Tuple event) {
    return event.require(2, Instant.class);
  }
}
