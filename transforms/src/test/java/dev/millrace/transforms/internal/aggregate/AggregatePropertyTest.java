package dev.millrace.transforms.internal.aggregate;

import static dev.millrace.transforms.internal.aggregate.MemoryAggregate.measure;
import static org.junit.Assert.assertEquals;

import dev.millrace.transforms.internal.aggregate.Aggregation.Named;
import dev.millrace.transforms.internal.aggregate.Formula.Condition;
import dev.millrace.transforms.internal.aggregate.Formula.Function;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.junit.Test;

public class AggregatePropertyTest {
  private static final Schema SALES =
      Schema.builder()
          .addNullableField("shop", FieldType.STRING)
          .addNullableField("price", Types.decimal(9, 2))
          .addNullableField("units", FieldType.INT64)
          .addNullableField("weight", FieldType.DOUBLE)
          .addNullableField("status", FieldType.STRING)
          .build();

  @Test
  public void changesInAnyOrderAndSplitEqualAGroupByOverTheRowsLeft() {
    for (int seed = 0; seed < 1000; seed++) {
      try {
        check(new Random(seed));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("Seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static void check(Random random) {
    List<Named> measures = measures(random);
    List<Tuple> live = new ArrayList<>();
    List<Tuple> changes = new ArrayList<>();
    MemoryAggregate inOrder = new MemoryAggregate(SALES, measures);
    for (int batches = 1 + random.nextInt(6); batches > 0; batches--) {
      List<Tuple> batch = changeSome(live, random);
      changes.addAll(batch);
      inOrder.run(batch);
      assertEquals(groupBy(live, measures), inOrder.totals.rows());
    }

    Collections.shuffle(changes, random);
    MemoryAggregate shuffled = new MemoryAggregate(SALES, measures);
    for (int from = 0; from < changes.size(); ) {
      int to = Math.min(changes.size(), from + 1 + random.nextInt(15));
      shuffled.run(changes.subList(from, to));
      from = to;
    }
    assertEquals(groupBy(live, measures), shuffled.totals.rows());
    assertEquals(inOrder.state.rows(), shuffled.state.rows());

    shuffled.run(live.stream().map(row -> row.append("delete")).toList());
    assertEquals(List.of(), shuffled.state.rows());
  }

  private static List<Named> measures(Random random) {
    List<Named> all =
        new ArrayList<>(
            List.of(
                measure(Function.COUNT),
                measure(Function.COUNT, "status"),
                measure(Function.SUM, "price"),
                measure(Function.SUM, "units"),
                measure(Function.SUM, "weight"),
                measure(Function.AVG, "price"),
                measure(Function.AVG, "units"),
                measure(Function.MIN, "price"),
                measure(Function.MAX, "price"),
                measure(Function.MAX, "weight"),
                measure(Function.COUNT_DISTINCT, "price"),
                measure(Function.COUNT_DISTINCT, "units"),
                measure(Function.COUNT_DISTINCT, "status"),
                measure(Function.LATEST, "status", "units", "price")));
    Condition paid = new Condition("status", List.of("PAID"));
    for (Named plain : List.copyOf(all)) {
      Formula formula = plain.formula();
      all.add(
          new Named(
              "paid" + plain.name(), new Formula(formula.function(), formula.columns(), paid)));
    }
    Collections.shuffle(all, random);
    return all.subList(0, 1 + random.nextInt(8));
  }

  private static List<Tuple> changeSome(List<Tuple> live, Random random) {
    List<Tuple> batch = new ArrayList<>();
    for (int count = random.nextInt(14); count > 0; count--) {
      int action = live.isEmpty() ? 0 : random.nextInt(4);
      if (action >= 2) {
        Tuple old = live.remove(random.nextInt(live.size()));
        batch.add(old.append(action == 2 ? "update_preimage" : "delete"));
      }
      if (action <= 2) {
        Tuple row =
            Tuple.of(
                pick(random, null, "a", "b"),
                pick(random, null, cents(10), cents(-10), cents(1999), cents(1)),
                pick(random, null, 0L, 1L, -1L, 7L),
                pick(random, null, 0.1, 0.2, 1e300, -1e300, -0.0, 0.0),
                pick(random, null, "paid", "PAID", "open"));
        live.add(row);
        batch.add(row.append(action == 2 ? "update_postimage" : "insert"));
      }
    }
    return batch;
  }

  private static List<Tuple> groupBy(List<Tuple> rows, List<Named> measures) {
    Map<Tuple, List<Tuple>> groups = new TreeMap<>();
    rows.forEach(
        row -> groups.computeIfAbsent(Tuple.of(row.get(0)), key -> new ArrayList<>()).add(row));
    List<Tuple> results = new ArrayList<>();
    groups.forEach(
        (key, group) ->
            results.add(
                key.append(measures.stream().map(one -> compute(one.formula(), group)).toArray())));
    return results;
  }

  private static Object compute(Formula formula, List<Tuple> group) {
    List<Tuple> rows =
        group.stream()
            .filter(
                row -> formula.condition() == null || "paid".equalsIgnoreCase((String) row.get(4)))
            .toList();
    if (formula.columns().isEmpty()) {
      return (long) rows.size();
    }
    int column = SALES.indexOf(formula.columns().get(0));
    List<Object> values =
        rows.stream().map(row -> row.get(column)).filter(Objects::nonNull).toList();
    Comparator<Object> order = Comparator.comparing(AggregatePropertyTest::exact);
    return switch (formula.function()) {
      case COUNT -> (Object) (long) values.size();
      case COUNT_DISTINCT -> (Object) values.stream().distinct().count();
      case MIN -> values.stream().min(order).orElse(null);
      case MAX -> values.stream().max(order).orElse(null);
      case SUM, AVG -> values.isEmpty() ? null : total(formula.function(), values);
      case LATEST ->
          rows.stream()
              .filter(row -> row.get(2) != null)
              .max(Comparator.comparing(row -> row.select(new int[] {2, 1, 4})))
              .map(row -> row.get(4))
              .orElse(null);
    };
  }

  private static Object total(Function function, List<Object> values) {
    BigDecimal sum =
        values.stream().map(AggregatePropertyTest::exact).reduce(BigDecimal::add).get();
    if (values.get(0) instanceof Double) {
      return sum.doubleValue();
    }
    if (values.get(0) instanceof Long) {
      return function == Function.SUM
          ? (Object) sum.longValueExact()
          : (Object) (sum.doubleValue() / values.size());
    }
    return function == Function.SUM
        ? sum
        : sum.divide(BigDecimal.valueOf(values.size()), 6, RoundingMode.HALF_UP);
  }

  private static BigDecimal exact(Object number) {
    return new BigDecimal(number.toString());
  }

  private static BigDecimal cents(long cents) {
    return BigDecimal.valueOf(cents, 2);
  }

  private static Object pick(Random random, Object... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
