package dev.millrace.io.delta.internal.data;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;

import dev.millrace.io.delta.internal.Tables;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.delta.internal.log.LogJson;
import dev.millrace.io.delta.internal.log.SchemaJson;
import dev.millrace.io.delta.internal.log.TableMetadata;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.shuffle.KeyHash;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class DataFileWriterTest {
  private static final Schema SCHEMA =
      Schema.builder().addInt64Field("id").addStringField("part").build();

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void manyPartitionsAreWrittenEarlyRatherThanHeldInMemory() throws IOException {
    Target target = target(SCHEMA, List.of("part"), List.of());
    DataFileWriter writer = new DataFileWriter(target, 1, 20_000);
    List<Tuple> rows = LongStream.range(0, 60).mapToObj(id -> Tuple.of(id, "p" + id % 40)).toList();
    rows.forEach(writer::write);
    assertThat(Storage.list(target.location()).size(), greaterThan(20));
    List<Tuple> found = new ArrayList<>();
    for (DataFile file : writer.finish()) {
      Projection.of(target.location(), target.metadata(), SCHEMA)
          .forEachLive(Slice.whole(file), (row, index) -> found.add(row));
    }
    assertEquals(rows, Tables.sorted(found));
  }

  /** The name is part of the lake's format. */
  @Test
  public void aFileIsNamedAfterItsClusterColumnsAndHashes() throws IOException {
    DataFileWriter writer = new DataFileWriter(target(SCHEMA, List.of(), List.of("id")), 1);
    writer.write(Tuple.of(1L, "a"));
    writer.write(Tuple.of(2L, "a"));
    DataFile file = writer.finish().get(0);
    assertThat(
        file.path(), containsString("part-k0a28863006c78b34-23bfa9e69624dfe5-6e9130372af7134c-"));
    KeyHash hash = new KeyHash(new int[] {0});
    long one = hash.of(Tuple.of(1));
    long two = hash.of(Tuple.of(2));
    assertEquals(
        new HashRange(Math.min(one, two), Math.max(one, two), one <= two),
        HashRange.of(file, HashRange.fingerprint(Schema.of(Field.of("ID", FieldType.INT32)))));
    assertEquals(
        HashRange.ALL,
        HashRange.of(file, HashRange.fingerprint(Schema.of(Field.of("id", FieldType.STRING)))));
  }

  @Test
  public void statisticsNeverExcludeAValue() throws IOException {
    Schema schema =
        Schema.builder()
            .addStringField("text")
            .addDoubleField("ratio")
            .addField("at", Types.TIMESTAMP)
            .build();
    DataFileWriter writer = new DataFileWriter(target(schema, List.of(), List.of()), 1);
    String prefix = "x".repeat(32);
    writer.write(Tuple.of(prefix + "y", 1.0, Instant.parse("2025-01-01T00:00:00.000001Z")));
    writer.write(Tuple.of(null, Double.NaN, null));
    assertEquals(
        LogJson.parse(
            """
            {"numRecords":2,"nullCount":{"text":1,"ratio":0,"at":1},"tightBounds":true,
             "minValues":{"text":"%1$s","at":"2025-01-01T00:00:00.000Z"},
             "maxValues":{"text":"%1$s%2$c","at":"2025-01-01T00:00:00.001Z"}}"""
                .formatted(prefix, Character.MAX_CODE_POINT)),
        LogJson.parse(writer.finish().get(0).stats()));
  }

  private Target target(Schema schema, List<String> partitionedBy, List<String> clusteredBy) {
    TableMetadata metadata =
        TableMetadata.fresh(true).with(SchemaJson.of(schema), partitionedBy, clusteredBy);
    return new Target(folder.getRoot().toString(), metadata, schema);
  }
}
