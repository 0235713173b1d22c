package dev.millrace.pipelines.internal.batch;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.transforms.internal.quality.Checker;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.SerializableFunction;

/** Turns a rejected row into the reasons, record, source and source row of the quarantine. */
final class QuarantineRow implements SerializableFunction<Tuple, Tuple> {
  private static final long serialVersionUID = 1L;

  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

  private final Schema record;
  private final int[] recordColumns;
  private final int[] otherColumns;

  /** The record is the named columns, as JSON, with rescued values back in their places. */
  QuarantineRow(Schema rejected, List<String> columns) {
    record = Columns.select(rejected, columns);
    recordColumns = Columns.indexes(rejected, columns);
    otherColumns =
        new int[] {
          Columns.index(rejected, Checker.REASONS),
          Columns.find(rejected, SourceColumns.RESCUED_DATA),
          Columns.find(rejected, SourceColumns.SOURCE_FILE),
          Columns.find(rejected, SourceColumns.SOURCE_ROW)
        };
  }

  @Override
  public Tuple apply(Tuple row) {
    Tuple found = row.select(otherColumns);
    String text = JsonText.of(record, row.select(recordColumns));
    String rescued = found.get(1, String.class);
    return found.with(1, rescued == null ? text : merge(text, rescued));
  }

  private static String merge(String record, String rescued) {
    try {
      ObjectNode whole = JSON.readValue(record, ObjectNode.class);
      return whole.setAll(JSON.readValue(rescued, ObjectNode.class)).toString();
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
