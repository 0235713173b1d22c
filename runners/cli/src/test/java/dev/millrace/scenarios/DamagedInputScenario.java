package dev.millrace.scenarios;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertEquals;

import dev.millrace.io.internal.coerce.SchemaText;
import dev.millrace.io.internal.parquet.ParquetWriter;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Rule;
import org.junit.Test;

/** The failure of a worker's read must come back through each engine as what it is. */
public class DamagedInputScenario {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aParquetFileWithADamagedPageIsRefusedWhileTheOthersLoad() throws IOException {
    lake.write("in/good.csv", "id,seq", "1,1");
    Path bad = lake.path("in/bad.parquet");
    try (ParquetWriter writer =
        new ParquetWriter(bad.toString(), SchemaText.parse("id STRING, seq BIGINT"))) {
      writer.write(Tuple.of("whole", 1L));
    }
    Files.writeString(bad, Files.readString(bad, ISO_8859_1).replace("whole", "holed"), ISO_8859_1);
    lake.run(
            "apply-changes",
            "--input=" + lake.path("in"),
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq")
        .fails(3, "bad.parquet: a page does not match its checksum");
    assertEquals("1|incomplete", lake.value("SELECT id, status FROM t_current, processing_log"));
  }
}
