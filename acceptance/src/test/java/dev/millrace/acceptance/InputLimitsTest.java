package dev.millrace.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;
import static org.junit.Assert.assertEquals;

import com.github.luben.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.parquet.format.Encoding;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class InputLimitsTest {
  private static final String HEADER = "id,seq\n";
  private static final int MEBIBYTE = 1 << 20;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final Map<String, String> causes = new HashMap<>();

  @Test
  public void eachFilePastALimitIsRefusedByNameInASmallHeapWhileGoodOnesLoad() throws Exception {
    write("good.csv", (HEADER + "1,1\n").getBytes(UTF_8));
    write("good.parquet", new ClaimingParquet().bytes());
    writeText();
    writeBombs();
    writeParquet();

    Path root = folder.getRoot().toPath();
    ProcessBuilder command =
        Millrace.command(
            root,
            "run",
            "apply-changes",
            "--input=in",
            "--lake=lake",
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq");
    command.environment().compute("MILLRACE_JAVA_OPTS", (name, flags) -> flags + " -Xmx512m");
    try (Millrace millrace = new Millrace(command)) {
      millrace.endsWith(3);
      List<String> messages =
          millrace.err().lines().filter(line -> line.contains("Cannot read")).toList();
      causes.forEach(
          (file, cause) ->
              assertThat(
                  file,
                  messages.stream().filter(line -> line.contains("/" + file + ": ")).toList(),
                  contains(containsString(cause))));
      assertThat(messages, hasSize(causes.size()));
    }
    assertEquals(
        "id\n1\n7\n",
        Millrace.run(
            root, "sql", "--lake=lake", "--format=csv", "SELECT id FROM t_current ORDER BY 1"));
  }

  private void writeText() throws IOException {
    String giant = "x".repeat(20 * MEBIBYTE);
    refuse("line.csv", HEADER + giant, "longer than 16 MiB");
    refuse("line.json", "[{\"id\":\"" + giant + "\"}]", "longer than 16 MiB");
    refuse("quote.csv", HEADER + "\"" + "1,2\n".repeat(5 * MEBIBYTE), "Close any open quote");
    refuse(
        "deep.jsonl",
        "{\"id\":".repeat(100_000) + "1" + "}".repeat(100_000) + "\n",
        "nested more than 200");
    refuse("deep.json", "[".repeat(MEBIBYTE), "nested more than 200");
    refuse(
        "values.jsonl",
        "{\"id\":[" + "{},".repeat(4 * MEBIBYTE) + "{}]}\n",
        "more than 1,000,000 values");
    refuse("wide.csv", "id,seq" + ",c".repeat(MEBIBYTE) + "\n", "more than 5,000 columns");
    refuse(
        "wide.jsonl",
        IntStream.range(0, 100_000)
            .mapToObj(i -> "{\"id\":1,\"c" + i + "\":1}\n")
            .collect(joining()),
        "more than 5,000 columns");
  }

  private void writeBombs() throws IOException {
    for (String extension : List.of(".csv.gz", ".csv.zst")) {
      bomb("line" + extension, "x", "longer than 16 MiB");
      bomb("blanks" + extension, "\n", "more than 500 times its size");
      bomb("rows" + extension, "2,1\n3,1\n", "1,000,000 rows of which fewer than 1,000 differ");
    }
  }

  private void writeParquet() throws IOException {
    claim("page.parquet", file -> file.pageBytes = Integer.MAX_VALUE, "a page of over 256 MiB");
    claim(
        "heap.parquet", file -> file.pageBytes = 250 * MEBIBYTE, "more than a quarter of the heap");
    claim(
        "count.parquet",
        file -> file.pageValues = 16_000_000,
        "a size that its column cannot hold");
    claim(
        "rows.parquet",
        file -> file.rows = 1L << 39,
        "more than 1,000 values in a column for each");
    claim("all-rows.parquet", file -> file.rows = Long.MAX_VALUE, "its footer claims");
    claim("few-rows.parquet", file -> file.rows = 1000, "it is damaged");
    claim("deep.parquet", file -> file.nesting = 300, "nested more than 200");
    claim("deeper.parquet", file -> file.nesting = 100_000, "nested more than 200");
    claim(
        "deltas.parquet",
        file -> {
          // After the levels: blocks of 128 in 4 parts, 268 million values, and the first of them.
          file.body = new byte[] {2, 0, 0, 0, 2, 1, -128, 1, 4, -1, -1, -1, 0x7f, 0};
          file.pageBytes = file.body.length;
          file.encoding = Encoding.DELTA_BINARY_PACKED;
        },
        "it is damaged, or needs more memory");
  }

  /** Writes 4 GiB of text, as one compressed piece many times over. */
  private void bomb(String name, String unit, String cause) throws IOException {
    byte[] piece = pack(name, unit.repeat(4 * MEBIBYTE / unit.length()));
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    bomb.write(pack(name, HEADER));
    IntStream.range(0, 1024).forEach(i -> bomb.writeBytes(piece));
    write(name, bomb.toByteArray());
    causes.put(name, cause);
  }

  private static byte[] pack(String name, String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        name.endsWith(".gz") ? new GZIPOutputStream(packed) : new ZstdOutputStream(packed)) {
      out.write(text.getBytes(UTF_8));
    }
    return packed.toByteArray();
  }

  private void claim(String name, Consumer<ClaimingParquet> claim, String cause)
      throws IOException {
    ClaimingParquet file = new ClaimingParquet();
    claim.accept(file);
    write(name, file.bytes());
    causes.put(name, cause);
  }

  private void refuse(String name, String text, String cause) throws IOException {
    write(name, text.getBytes(UTF_8));
    causes.put(name, cause);
  }

  private void write(String name, byte[] bytes) throws IOException {
    Files.write(
        Files.createDirectories(folder.getRoot().toPath().resolve("in")).resolve(name), bytes);
  }
}
