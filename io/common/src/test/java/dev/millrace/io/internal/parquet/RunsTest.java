package dev.millrace.io.internal.parquet;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.millrace.transforms.internal.pack.ByteSink;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.junit.Test;

/** Runs and packed bits, against the coders of parquet-mr. */
public class RunsTest {
  private static final int SEEDS = 1000;

  @Test
  public void theLibraryReadsWhatWeWrite() throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      int bitWidth = 1 + seed % 31;
      int[] numbers = numbers(new Random(seed), bitWidth);
      IntRuns runs = new IntRuns();
      Arrays.stream(numbers).forEach(runs::add);
      ByteSink out = new ByteSink();
      runs.encode(bitWidth, out);
      var in = new ByteArrayInputStream(out.toByteArray());
      var decoder = new RunLengthBitPackingHybridDecoder(bitWidth, in);
      for (int number : numbers) {
        assertEquals("seed " + seed, number, decoder.readInt());
      }
      assertEquals("seed " + seed, 0, in.available());
    }
  }

  @Test
  public void weReadAndSkipWhatTheLibraryWrites() throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      int bitWidth = seed % 32;
      int[] numbers = numbers(random, bitWidth);
      byte[] bytes = encodedByLibrary(numbers, bitWidth);
      int[] all = new int[numbers.length];
      new RunDecoder(bytes, 0, bytes.length, bitWidth).read(all, all.length);
      assertArrayEquals("seed " + seed, numbers, all);

      RunDecoder decoder = new RunDecoder(bytes, 0, bytes.length, bitWidth);
      int at = 0;
      for (int gap = 0; at + gap < numbers.length; gap = random.nextInt(50)) {
        decoder.skip(gap);
        at += gap;
        assertEquals("seed " + seed, numbers[at++], decoder.next());
      }
    }
  }

  @Test
  public void numbersThatAreCutOffAreAnError() throws IOException {
    byte[] bytes = encodedByLibrary(new int[] {1, 2, 3, 4, 5, 6, 7, 0}, 3);
    RunDecoder decoder = new RunDecoder(bytes, 0, bytes.length - 1, 3);
    assertEquals(
        "a page has fewer values than its header gives",
        assertThrows(IllegalArgumentException.class, () -> decoder.read(new int[8], 8))
            .getMessage());
  }

  private static int[] numbers(Random random, int bitWidth) {
    int[] numbers = new int[1 + random.nextInt(700)];
    for (int at = 0; at < numbers.length; ) {
      int end = Math.min(numbers.length, at + (random.nextInt(8) == 0 ? random.nextInt(60) : 1));
      Arrays.fill(numbers, at, end, (int) random.nextLong(1L << bitWidth));
      at = end;
    }
    return numbers;
  }

  private static byte[] encodedByLibrary(int[] numbers, int bitWidth) throws IOException {
    try (var encoder =
        new RunLengthBitPackingHybridEncoder(
            bitWidth, 64, 1 << 16, HeapByteBufferAllocator.getInstance())) {
      for (int number : numbers) {
        encoder.writeInt(number);
      }
      return encoder.toBytes().toByteArray();
    }
  }
}
