package dev.millrace.io.internal.parquet;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Reads what parquet-mr's own record writer wrote. */
public class ForeignParquetTest {
  private static final MessageType MESSAGE =
      MessageTypeParser.parseMessageType(
          """
          message m {
            required int64 id = 7;
            optional binary name (STRING);
            required boolean flag;
            required int96 legacy;
            required int64 millis (TIMESTAMP(MILLIS,true));
            required int64 nanos (TIMESTAMP(NANOS,false));
            required int32 clock (TIME(MILLIS,false));
            required int32 u8 (INTEGER(8,false));
            required int32 u32 (INTEGER(32,false));
            required int64 u64 (INTEGER(64,false));
            required binary wide (DECIMAL(20,2));
            required fixed_len_byte_array(2) half (FLOAT16);
            repeated int32 bare;
            optional group two (LIST) { repeated int32 array; }
            optional group structs (LIST) { repeated group array { required int32 x; } }
            optional group old (MAP) {
              repeated group map (MAP_KEY_VALUE) { required binary key (STRING); optional int32 value; }
            }
          }""");

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void legacyLayoutsAndRareTypesAreReadInEveryCodecAndPageVersion() throws IOException {
    for (String codec : List.of("UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD", "LZ4_RAW")) {
      for (WriterVersion version : WriterVersion.values()) {
        try (ParquetFile file = ParquetFile.open(write(codec, version))) {
          RowReader reader = file.reader(file.rowGroups().get(0), file.schema());
          for (int i : new int[] {0, 1, 2, 150, 151, 499}) {
            assertEquals(codec + " " + version, expected(i), reader.read(i));
          }
        }
      }
    }
  }

  @Test
  public void aColumnIsFoundByFieldIdAndAWrongTypeIsNamed() throws IOException {
    try (ParquetFile file = ParquetFile.open(write("SNAPPY", WriterVersion.PARQUET_1_0))) {
      RowGroup group = file.rowGroups().get(0);
      Schema byId = Schema.of(ParquetFile.withFieldId(Field.of("renamed", FieldType.INT64), 7));
      assertEquals(Tuple.of(3L), file.reader(group, byId).read(3));
      Schema wrong = Schema.of(Field.of("name", FieldType.INT64));
      assertEquals(
          "its column \"name\" is STRING, not BIGINT",
          assertThrows(ParquetFormatException.class, () -> file.reader(group, wrong)).reason());
    }
  }

  private String write(String codec, WriterVersion version) throws IOException {
    Path file = folder.getRoot().toPath().resolve(codec + version);
    try (var writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withType(MESSAGE)
            .withCompressionCodec(CompressionCodecName.valueOf(codec))
            .withWriterVersion(version)
            .withPageRowCountLimit(100)
            .build()) {
      for (int i = 0; i < 500; i++) {
        writer.write(group(i));
      }
    }
    return file.toString();
  }

  private static Group group(int i) {
    Group row =
        new SimpleGroup(MESSAGE)
            .append("id", (long) i)
            .append("flag", i % 3 == 0)
            .append("legacy", new NanoTime(2_440_589, 1000L * i))
            .append("millis", -1L)
            .append("nanos", -1L)
            .append("clock", 3_600_000)
            .append("u8", 255)
            .append("u32", -1)
            .append("u64", -1L)
            .append("wide", Binary.fromConstantByteArray(new byte[] {-1, 0}))
            .append("half", Binary.fromConstantByteArray(new byte[] {0, (byte) 0xBE}));
    if (i % 2 == 1) {
      row.append("name", "n" + i).append("bare", i).append("bare", 2);
      row.addGroup("two").append("array", i);
      row.addGroup("structs").addGroup("array").append("x", i);
      row.addGroup("old").addGroup("map").append("key", "k").append("value", i);
    }
    return row;
  }

  private static Tuple expected(int i) {
    boolean odd = i % 2 == 1;
    return Tuple.of(
        (long) i,
        odd ? "n" + i : null,
        i % 3 == 0,
        Instant.parse("1970-01-02T00:00:00Z").plusNanos(1000L * i),
        Instant.parse("1969-12-31T23:59:59.999Z"),
        LocalDateTime.parse("1969-12-31T23:59:59.999999999"),
        "01:00:00",
        (short) 255,
        4_294_967_295L,
        new BigDecimal("18446744073709551615"),
        new BigDecimal("-2.56"),
        -1.5f,
        odd ? List.of(i, 2) : List.of(),
        odd ? List.of(i) : null,
        odd ? List.of(Tuple.of(i)) : null,
        odd ? Map.of("k", i) : null);
  }
}
