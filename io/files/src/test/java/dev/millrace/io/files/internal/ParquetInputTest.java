package dev.millrace.io.files.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.beam.sdk.io.parquet.ParquetIO;
import org.junit.Test;

public class ParquetInputTest extends LandingTestBase {
  @Test
  public void columnsAreRenamedAndRefittedInEverySplit() throws IOException {
    landing.declared = "user_id INT";
    landing.splitBytes = 1000;
    Landing.Batch batch = read("no-extension", parquet(300));
    assertThat(batch.columns(), is("user_id: INT, born: STRING, home: STRUCT<post_code: BIGINT>"));
    assertThat(batch.delivery().files().get(0).contents().splits().size(), greaterThan(5));
    List<String> expected =
        new ArrayList<>(List.of("1 null|25/12/1990|{\"post_code\":1} {\"user_id\":\"x\"}"));
    IntStream.rangeClosed(2, 300)
        .forEach(i -> expected.add("%d %d|25/12/1990|{\"post_code\":%d}".formatted(i, i, i)));
    assertThat(batch.rows(), is(expected));
  }

  @Test
  public void truncatedAmbiguousAndIncompleteFilesAreRefused() throws IOException {
    byte[] file = parquet(3);
    assertThat(
        read("a.parquet", Arrays.copyOf(file, file.length - 9)).refusal(),
        containsString("truncated"));
    landing.dateFormats.put("born", List.of("MM/dd/yyyy"));
    assertThat(read("a.parquet", file).refusal(), containsString("day-first"));
    landing.required = Set.of("email");
    assertThat(read("a.parquet", file).refusal(), containsString("no column \"email\""));
  }

  private static byte[] parquet(int rows) throws IOException {
    org.apache.avro.Schema home =
        SchemaBuilder.record("home").fields().requiredLong("PostCode").endRecord();
    org.apache.avro.Schema user =
        SchemaBuilder.record("user")
            .fields()
            .requiredString("UserID")
            .optionalString("born")
            .name("home")
            .type(home)
            .noDefault()
            .endRecord();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ParquetIO.Sink sink = ParquetIO.sink(user);
    sink.open(Channels.newChannel(bytes));
    for (long i = 1; i <= rows; i++) {
      GenericRecord place = new GenericRecordBuilder(home).set("PostCode", i).build();
      sink.write(
          new GenericRecordBuilder(user)
              .set("UserID", i == 1 ? "x" : "" + i)
              .set("born", "25/12/1990")
              .set("home", place)
              .build());
    }
    sink.flush();
    return bytes.toByteArray();
  }
}
