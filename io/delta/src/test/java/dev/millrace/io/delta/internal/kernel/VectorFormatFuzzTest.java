package dev.millrace.io.delta.internal.kernel;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import io.delta.kernel.internal.actions.DeletionVectorDescriptor;
import io.delta.kernel.internal.deletionvectors.Base85Codec;
import io.delta.kernel.internal.deletionvectors.DeletionVectorStoredBitmap;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.Test;

/** {@code -Dmillrace.fuzz=N} runs N times as many rounds. */
public class VectorFormatFuzzTest {
  @Test
  public void vectorsAreReadAsDeltaKernelReadsThemAndMutatedOnesFailCleanly() throws IOException {
    for (int seed = 0; seed < 200 * Integer.getInteger("millrace.fuzz", 1); seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      BitSet rows = new BitSet();
      for (int runs = 1 + random.nextInt(6); runs > 0; runs--) {
        int from = random.nextInt(200_000);
        int step = 1 + random.nextInt(3);
        IntStream.range(0, 1 << random.nextInt(14)).forEach(i -> rows.set(from + i * step));
      }
      byte[] bytes = VectorFormat.encode(rows);
      assertEquals("seed " + seed, rows, VectorFormat.decode(bytes));
      assertEquals("seed " + seed, rows, byKernel(bytes, rows.cardinality()));

      byte[] cut = Arrays.copyOf(bytes, random.nextInt(bytes.length));
      assertThrows("seed " + seed, IOException.class, () -> VectorFormat.decode(cut));
      bytes[random.nextInt(Math.min(bytes.length, 48))] ^= (byte) (1 << random.nextInt(8));
      try {
        VectorFormat.decode(bytes);
      } catch (IOException e) {
        assertThat("seed " + seed, e.getMessage(), startsWith("A deletion vector is"));
      }
    }
  }

  private static BitSet byKernel(byte[] bytes, long cardinality) throws IOException {
    var inline =
        new DeletionVectorDescriptor(
            "i", Base85Codec.encodeBytes(bytes), Optional.empty(), bytes.length, cardinality);
    BitSet rows = new BitSet();
    for (long row : new DeletionVectorStoredBitmap(inline, Optional.empty()).load(null).toArray()) {
      rows.set((int) row);
    }
    return rows;
  }
}
