package dev.millrace.io.files.internal;

import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;

import dev.millrace.io.internal.parquet.ParquetWriter;
import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;

/** Seeded rounds and mutations. {@code -Dmillrace.fuzz=N} runs N times as many rounds. */
final class Fuzz {
  private static final byte[] EXTREMES = {0, 1, 0x7f, (byte) 0x80, (byte) 0xff};

  private Fuzz() {}

  interface Round {
    void run(Random random) throws Exception;
  }

  static void rounds(int count, Round round) {
    for (long seed = 0; seed < (long) count * Integer.getInteger("millrace.fuzz", 1); seed++) {
      try {
        // Neighbouring seeds would start with nearly the same numbers.
        round.run(new Random(seed * 0x9E3779B97F4A7C15L));
      } catch (Exception | AssertionError | VirtualMachineError e) {
        throw new AssertionError("seed " + seed + ": " + e, e);
      }
    }
  }

  @SafeVarargs
  static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  static String text(Random random, int mostPieces, String... pieces) {
    return Stream.generate(() -> pick(random, pieces))
        .limit(random.nextInt(mostPieces + 1))
        .collect(joining());
  }

  /** Replaces up to three short stretches with nothing, a piece, or another part of the text. */
  static String mutate(Random random, String text, String... pieces) {
    StringBuilder mutated = new StringBuilder(text);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(mutated.length() + 1);
      int from = random.nextInt(text.length());
      String copied = text.substring(from, Math.min(text.length(), from + random.nextInt(12)));
      String piece = pick(random, pieces);
      mutated.replace(at, at + random.nextInt(3), pick(random, "", piece, piece, copied));
    }
    return mutated.toString();
  }

  /** Flips a bit, overwrites a few bytes, or cuts the end off. */
  static byte[] mutate(Random random, byte[] bytes) {
    byte[] mutated = bytes.clone();
    int at = random.nextInt(bytes.length);
    switch (random.nextInt(8)) {
      case 0 -> mutated = Arrays.copyOf(bytes, at);
      case 1, 2 -> mutated[at] = (byte) random.nextInt();
      case 3, 4 ->
          Arrays.fill(
              mutated,
              at,
              Math.min(bytes.length, at + 1 + random.nextInt(4)),
              EXTREMES[random.nextInt(EXTREMES.length)]);
      default -> mutated[at] ^= (byte) (1 << random.nextInt(8));
    }
    return mutated;
  }

  /** Asserts that a file was refused by name, or that all its records are kept and storable. */
  static void assertAccountedFor(Landing.Batch batch) throws IOException {
    if (!batch.refusal().isEmpty()) {
      assertThat(batch.refusal(), startsWith("Cannot read /"));
      return;
    }
    assertEquals(
        batch.delivery().parts().get(0).rows(), batch.tuples().size() + batch.skipped().size());
    Schema bronze = Columns.concat(batch.delivery().columns(), SourceColumns.METADATA);
    // It opens no file before it is closed.
    ParquetWriter writer = new ParquetWriter("unused", bronze);
    for (Tuple row : batch.tuples()) {
      writer.write(row);
    }
  }
}
