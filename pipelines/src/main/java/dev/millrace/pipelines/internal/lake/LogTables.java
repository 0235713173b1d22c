package dev.millrace.pipelines.internal.lake;

import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Types;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/**
 * The tables to which every pipeline appends. Each ends in {@code table_name}, the {@code --table}
 * of a pipeline that has one, since such a pipeline numbers its batches for each table apart.
 */
public final class LogTables {
  public static final Table QUARANTINE = Table.of("quarantine", Table.Role.LOG);
  public static final Table CONFLICTS = Table.of("conflicts", Table.Role.LOG);
  public static final Table EXPECTATION_RESULTS = Table.of("expectation_results", Table.Role.LOG);
  public static final Table PROCESSING_LOG = Table.of("processing_log", Table.Role.LOG);

  public static final List<Table> ALL =
      List.of(QUARANTINE, CONFLICTS, EXPECTATION_RESULTS, PROCESSING_LOG);

  public static final Schema QUARANTINE_COLUMNS =
      finish(
          ofBatch()
              .addArrayField("reasons", FieldType.STRING.withNullable(true))
              .addStringField("record")
              .addStringField("source")
              .addInt64Field("source_row"));

  public static final Schema CONFLICTS_COLUMNS =
      finish(
          ofBatch()
              .addStringField("key")
              .addStringField("sequence")
              .addStringField("kept")
              .addStringField("discarded"));

  public static final Schema EXPECTATION_RESULTS_COLUMNS =
      finish(
          ofBatch()
              .addStringField("dataset")
              .addStringField("name")
              .addStringField("action")
              .addInt64Field("passed_records")
              .addInt64Field("failed_records"));

  public static final Schema PROCESSING_LOG_COLUMNS =
      finish(
          Schema.builder()
              .addStringField("run_id")
              .addStringField("pipeline")
              .addStringField("runner")
              .addInt64Field("batch_id")
              .addStringField("status")
              .addField("start_time", Types.TIMESTAMP)
              .addField("end_time", Types.TIMESTAMP)
              .addDoubleField("process_duration_seconds")
              .addInt64Field("processed_records")
              .addInt64Field("error_count")
              .addStringField("message"));

  private LogTables() {}

  private static Schema.Builder ofBatch() {
    return Schema.builder().addStringField("pipeline").addInt64Field("batch_id");
  }

  private static Schema finish(Schema.Builder columns) {
    return Columns.nullable(columns.addStringField("table_name").build());
  }
}
