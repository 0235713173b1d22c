package dev.millrace.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/** A small Parquet file of the columns id and seq, whose headers a test makes claim too much. */
final class ClaimingParquet {
  private static final byte[] MAGIC = "PAR1".getBytes(UTF_8);

  /** One run of one definition level, with its length before it, and then the value 7. */
  byte[] body = {2, 0, 0, 0, 2, 1, 7, 0, 0, 0};

  Encoding encoding = Encoding.PLAIN;
  int pageBytes = body.length;
  int pageValues = 1;
  long rows = 1;

  /** How many structs are around a third column; 0 for no such column. */
  int nesting;

  byte[] bytes() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(MAGIC);
    List<SchemaElement> schema = new ArrayList<>();
    schema.add(new SchemaElement("m").setNum_children(nesting > 0 ? 3 : 2));
    List<ColumnChunk> chunks = new ArrayList<>();
    for (String name : List.of("id", "seq")) {
      schema.add(optional(name).setType(Type.INT32));
      int start = out.size();
      Util.writePageHeader(
          new PageHeader(PageType.DATA_PAGE, pageBytes, body.length)
              .setData_page_header(
                  new DataPageHeader(pageValues, encoding, Encoding.RLE, Encoding.RLE)),
          out);
      out.write(body);
      chunks.add(
          new ColumnChunk(start)
              .setMeta_data(
                  new ColumnMetaData(
                      Type.INT32,
                      List.of(Encoding.PLAIN),
                      List.of(name),
                      CompressionCodec.UNCOMPRESSED,
                      rows,
                      pageBytes,
                      out.size() - start,
                      start)));
    }
    if (nesting > 0) {
      schema.addAll(Collections.nCopies(nesting, optional("s").setNum_children(1)));
      schema.add(optional("leaf").setType(Type.INT32));
    }
    int footer = out.size();
    Util.writeFileMetaData(
        new FileMetaData(1, schema, rows, List.of(new RowGroup(chunks, Long.MAX_VALUE, rows))),
        out);
    out.write(
        ByteBuffer.allocate(Integer.BYTES)
            .putInt(Integer.reverseBytes(out.size() - footer))
            .array());
    out.write(MAGIC);
    return out.toByteArray();
  }

  private static SchemaElement optional(String name) {
    return new SchemaElement(name).setRepetition_type(FieldRepetitionType.OPTIONAL);
  }
}
