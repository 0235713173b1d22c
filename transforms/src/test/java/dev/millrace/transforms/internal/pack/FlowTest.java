package dev.millrace.transforms.internal.pack;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.sameInstance;

import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.shuffle.KeyShuffle;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.values.Row;
import org.junit.Rule;
import org.junit.Test;

public class FlowTest {
  private static final Schema NUMBERS = Schema.builder().addInt64Field("n").build();
  private static final Tuple MARKER = Tuple.of(1_000_000L);

  @Rule public final TestPipeline pipeline = TestPipeline.create();

  /** Some rows in a graph, and the same computed on lists. */
  private record Node(PackedRows rows, List<Long> expected) {}

  @Test
  public void aStageSeesTheVeryRowsThatTheStepBeforeMade() {
    PackedRows made = Packed.map("Make", create("Source", 3).rows(), NUMBERS, row -> MARKER);
    PackedRows taken =
        Packed.map(
            "Take",
            made,
            NUMBERS,
            row -> {
              assertThat(row, sameInstance(MARKER));
              return Tuple.of(1L);
            });

    assertRows(new Node(taken, List.of(1L, 1L, 1L)));
    pipeline.run();
  }

  @Test
  public void randomGraphsOfSplitsUnionsAndShufflesGiveWhatListsGive() {
    for (int seed = 0; seed < 6; seed++) {
      Random random = new Random(seed);
      List<Node> nodes = new ArrayList<>(List.of(create(seed + ".A", 5), create(seed + ".B", 8)));
      for (int step = 0; step < 14; step++) {
        nodes.addAll(grow("Seed" + seed + ".Step" + step, random, nodes));
      }
      for (int i = 0; i < nodes.size(); i++) {
        Node node = nodes.get(i);
        String name = "Seed" + seed + ".Count" + i;
        if (random.nextInt(5) == 0) {
          assertRows(node);
        } else if (random.nextInt(3) == 0) {
          PAssert.thatSingleton(
                  name,
                  Packed.counts(name, node.rows(), row -> true)
                      .apply(name + ".Sum", Sum.longsGlobally()))
              .isEqualTo((long) node.expected().size());
        }
      }
    }
    pipeline.run();
  }

  private static List<Node> grow(String name, Random random, List<Node> nodes) {
    Node one = nodes.get(random.nextInt(nodes.size()));
    Node other = nodes.get(random.nextInt(nodes.size()));
    return switch (random.nextInt(4)) {
      case 0 ->
          List.of(
              new Node(
                  Packed.union(name, List.of(one.rows(), other.rows())),
                  Stream.concat(one.expected().stream(), other.expected().stream()).toList()));
      case 1 ->
          List.of(
              new Node(
                  KeyShuffle.by(List.of("n"), List.of())
                      .visit(
                          one.rows(), Step.into(name, NUMBERS), (key, rows, out) -> out.emit(key))
                      .get(0),
                  one.expected().stream().distinct().toList()));
      default -> split(name, one);
    };
  }

  private static List<Node> split(String name, Node node) {
    List<PackedRows> halves =
        Step.into(name, NUMBERS, NUMBERS)
            .eachRow(
                node.rows(),
                (row, out) -> {
                  long number = row.require(0, Long.class);
                  out.emit((int) (number % 2), Tuple.of(number / 2 + 7));
                });
    return Stream.of(0, 1)
        .map(
            side ->
                new Node(
                    halves.get(side),
                    node.expected().stream()
                        .filter(n -> n % 2 == side)
                        .map(n -> n / 2 + 7)
                        .toList()))
        .toList();
  }

  private Node create(String name, int count) {
    List<Long> numbers = LongStream.range(0, count).boxed().toList();
    List<Tuple> rows = numbers.stream().map(number -> Tuple.of(number)).toList();
    return new Node(Packed.create(name, pipeline, NUMBERS, rows), numbers);
  }

  private static void assertRows(Node node) {
    PAssert.that(node.rows().rows())
        .containsInAnyOrder(
            node.expected().stream()
                .map(n -> Row.withSchema(NUMBERS).addValue(n).build())
                .toList());
  }
}
