package dev.millrace.io.files.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.millrace.io.internal.source.DamagedInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.Test;

public class ParquetFuzzTest extends LandingTestBase {
  private static final MessageType MESSAGE =
      MessageTypeParser.parseMessageType(
          """
          message m {
            required int64 id;
            optional binary name (STRING);
            required int32 price (DECIMAL(4,2));
            required int64 at (TIMESTAMP(MILLIS,true));
            required double ratio;
            repeated group parts { required int32 price (DECIMAL(4,2)); }
          }""");

  private record Sample(byte[] bytes, List<String> rows) {}

  @Test
  public void whatParquetMrWritesUnderAnySettingsComesBack() {
    Fuzz.rounds(
        20,
        random -> {
          Sample sample = sample(random, random.nextBoolean());
          landing.splitBytes = 100 + random.nextInt(5000);
          assertEquals(sample.rows(), read("a.parquet", sample.bytes()).rows());
        });
  }

  @Test
  public void aMutatedFileIsRefusedOrAccountedFor() {
    landing.readsPages = true;
    Fuzz.rounds(
        15,
        random -> {
          byte[] whole = sample(random, false).bytes();
          for (int i = 0; i < 40; i++) {
            Fuzz.assertAccountedFor(read("a.parquet", Fuzz.mutate(random, whole)));
          }
        });
  }

  @Test
  public void aFlippedBitInAPageWithAChecksumFailsTheReadAndThenRefusesTheFile() {
    Fuzz.rounds(
        15,
        random -> {
          byte[] bytes = sample(random, true).bytes();
          InputStream pages = new ByteArrayInputStream(bytes, 4, bytes.length);
          int size = Util.readPageHeader(pages).getCompressed_page_size();
          bytes[bytes.length - pages.available() + random.nextInt(size)] ^=
              (byte) (1 << random.nextInt(8));
          String message = "a.parquet: a page does not match its checksum. Deliver the file again.";
          landing.readsPages = false;
          assertThat(
              assertThrows(DamagedInputException.class, () -> read("a.parquet", bytes))
                  .getMessage(),
              containsString(message));
          landing.readsPages = true;
          assertThat(read("a.parquet", bytes).refusal(), containsString(message));
        });
  }

  private Sample sample(Random random, boolean checksums) throws IOException {
    Path file = temporary.newFolder().toPath().resolve("sample");
    List<String> rows = new ArrayList<>();
    try (var writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withConf(new PlainParquetConfiguration())
            .withType(MESSAGE)
            .withCompressionCodec(
                CompressionCodecName.valueOf(
                    Fuzz.pick(
                        random,
                        "UNCOMPRESSED",
                        "UNCOMPRESSED",
                        "SNAPPY",
                        "GZIP",
                        "ZSTD",
                        "LZ4_RAW")))
            .withWriterVersion(Fuzz.pick(random, WriterVersion.values()))
            .withDictionaryEncoding(random.nextBoolean())
            .withByteStreamSplitEncoding(random.nextBoolean())
            .withPageRowCountLimit(10 + random.nextInt(50))
            .withPageWriteChecksumEnabled(checksums)
            .build()) {
      for (int i = 1, count = 1 + random.nextInt(60); i <= count; i++) {
        long id = random.nextLong() >> random.nextInt(64);
        String name = random.nextInt(4) == 0 ? null : "n" + Fuzz.text(random, 2, "é", "x");
        BigDecimal price = BigDecimal.valueOf(random.nextInt(9999), 2);
        Instant at = Instant.ofEpochMilli(random.nextLong() >> 22);
        int cents = price.unscaledValue().intValue();
        Group row =
            new SimpleGroup(MESSAGE)
                .append("id", id)
                .append("price", cents)
                .append("at", at.toEpochMilli())
                .append("ratio", i + 0.5);
        if (name != null) {
          row.append("name", name);
        }
        List<String> parts = Collections.nCopies(random.nextInt(3), "{\"price\":" + price + "}");
        parts.forEach(part -> row.addGroup("parts").append("price", cents));
        writer.write(row);
        rows.add(
            "%d %d|%s|%s|%s|%s|[%s]"
                .formatted(i, id, name, price, at, i + 0.5, String.join(",", parts)));
      }
    }
    return new Sample(Files.readAllBytes(file), rows);
  }
}
