package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.junit.Assert.assertEquals;

import com.github.luben.zstd.ZstdCompressCtx;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.Test;

public class CsvFuzzTest extends LandingTestBase {
  private static final String TABLE =
      "id,name,price,at\n1,\"Zoë, \"\"Z\"\"\",1.50,2025-03-16\n2,\"two\r\nlines\",\"1,234.00\",1742119200\n3,,7,\n";

  @Test
  public void cellsAreThoseThatFastCsvFindsWhereverABufferEnds() {
    int[] compared = {0};
    Fuzz.rounds(
        1500,
        random -> {
          String text =
              Fuzz.mutate(random, TABLE.replace(" ", ""), ",", "\"", "\"\"", "\n", "\r", "é");
          List<List<String>> found = scan(text);
          String blanks = "\n".repeat(64 * 1024 - random.nextInt(TABLE.length()));
          assertEquals(text, found, scan(blanks + text));
          if (!found.contains(null)) {
            compared[0]++;
            assertEquals(text, fastCsv(text), found);
          }
        });
    assertThat(compared[0], greaterThan(500));
  }

  @Test
  public void theHeaderAndTheSeparatorAreFoundBelowAnyTitles() {
    landing.required = Set.of("id", "name");
    Fuzz.rounds(
        150,
        random -> {
          String separator = Fuzz.pick(random, ",", ";", "\t", "|");
          StringBuilder text = new StringBuilder();
          for (int titles = random.nextInt(4); titles > 0; titles--) {
            text.append("Report")
                .append(Fuzz.text(random, 8, ",", ";", "|", " x", "1"))
                .append('\n');
          }
          text.append("ID").append(separator).append("Name\n");
          List<String> expected = new ArrayList<>();
          for (int row = 1, rows = 1 + random.nextInt(5); row <= rows; row++) {
            String name = "n" + Fuzz.text(random, 6, ",", ";", "|", "x").replace(separator, "");
            text.append(row).append(separator).append(name).append('\n');
            expected.add("%d %d|%s".formatted(row, row, name));
          }
          assertEquals(text.toString(), expected, read("a.csv", text.toString()).rows());
        });
  }

  @Test
  public void aMutatedFileIsRefusedOrAccountedForInAnyEncoding() {
    landing.declared = "price DECIMAL(9,2)";
    landing.inferred = Set.of("at");
    Fuzz.rounds(
        300,
        random -> {
          String text =
              Fuzz.mutate(
                  random, TABLE, ";", "\t", "\"", "\n", "\uFEFF", "\0", "sep=", "e999", "_", "İ");
          byte[] bytes = text.getBytes(Fuzz.pick(random, "UTF-8", "UTF-16", "UTF-16LE", "Cp1252"));
          landing.splitBytes = 1 + random.nextInt(100);
          Fuzz.assertAccountedFor(
              read("a", random.nextBoolean() ? bytes : Fuzz.mutate(random, bytes)));
        });
  }

  @Test
  public void textComesBackFromEveryEncoding() {
    Fuzz.rounds(
        100,
        random -> {
          String encoding =
              Fuzz.pick(
                  random,
                  "UTF-8",
                  "UTF-16",
                  "x-UTF-16LE-BOM",
                  "X-UTF-32LE-BOM",
                  "X-UTF-32BE-BOM",
                  "Cp1252");
          String name =
              encoding.equals("Cp1252")
                  ? "ü ".repeat(40) + Fuzz.text(random, 20, "é", "€", "ÿ", "ß", "…") + "x"
                  : Fuzz.text(random, Fuzz.pick(random, 20, 50_000), "é", "😀", "語", "\uFFFD", "x");
          assertEquals(
              List.of("1 n" + name),
              read("a.csv", ("name\nn" + name + "\n").getBytes(encoding)).rows());
        });
  }

  @Test
  public void damagedCompressedDataIsRefusedOrGivesTheSameRows() throws IOException {
    landing.required = Set.of("id", "name");
    byte[] first = Landing.gzip(TABLE.getBytes(UTF_8));
    byte[] second = Landing.gzip("4,Di,1,\n".getBytes(UTF_8));
    byte[] gzip = ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
    byte[] zstd;
    try (ZstdCompressCtx compressor = new ZstdCompressCtx()) {
      zstd = compressor.setChecksum(true).compress((TABLE + "4,Di,1,\n").getBytes(UTF_8));
    }
    List<String> rows = read("a.csv", gzip).rows();
    assertThat(rows, hasSize(4));
    Fuzz.rounds(
        400,
        random -> {
          byte[] whole = Fuzz.pick(random, gzip, zstd);
          byte[] damaged = Fuzz.mutate(random, whole);
          Landing.Batch batch = read("a.csv", damaged);
          // Nothing shows a cut before the format's mark, or exactly between two members.
          if (batch.refusal().isEmpty() && damaged.length > 3 && !Arrays.equals(damaged, first)) {
            assertEquals(rows, batch.rows());
          }
        });
  }

  /** The cells of each record; null for one whose quotes are wrong. */
  private static List<List<String>> scan(String text) throws IOException {
    CsvScanner scanner = new CsvScanner(new ByteArrayInputStream(text.getBytes(UTF_8)), 0, ',');
    List<List<String>> records = new ArrayList<>();
    while (scanner.next()) {
      records.add(
          scanner.isBroken()
              ? null
              : IntStream.range(0, scanner.cells())
                  .mapToObj(i -> Objects.toString(scanner.cell(i), ""))
                  .toList());
    }
    return records;
  }

  private static List<List<String>> fastCsv(String text) {
    return CsvReader.builder()
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .ofCsvRecord(text)
        .stream()
        .map(
            row ->
                row.getFields().stream()
                    .map(cell -> cell.strip().replaceAll("\r\n?", "\n"))
                    .toList())
        .filter(cells -> !String.join("", cells).isEmpty())
        .toList();
  }
}
