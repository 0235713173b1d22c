package dev.millrace.pipelines.internal.membership;

import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.quality.Checker;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/**
 * The columns of an application. On its way a row keeps what was typed, for the quarantine, beside
 * what was made of it, which the silver and gold tables show.
 */
final class Applications {
  static final String BORN = "born";

  static final Schema INPUT = text("name", "email", "date_of_birth", "mobile_no");

  private static final Schema VERDICTS =
      Schema.builder()
          .addNullableField("above_18", FieldType.BOOLEAN)
          .addNullableField("valid_email", FieldType.BOOLEAN)
          .addNullableField("valid_mobile", FieldType.BOOLEAN)
          .build();
  private static final Schema JUDGED =
      Columns.concat(text("first_name", "last_name", "clean_date", "clean_mobile"), VERDICTS);
  private static final Schema SHOWN =
      Columns.concat(
          text("name", "first_name", "last_name", "date_of_birth", "email", "mobile_no"), VERDICTS);
  private static final Map<String, String> SHOWN_FROM =
      Map.of(
          "date_of_birth", "clean_date", "mobile_no", "clean_mobile", "reasons", Checker.REASONS);

  static final Schema SILVER =
      Columns.concat(
          SHOWN,
          Columns.select(
              SourceColumns.METADATA,
              List.of(
                  SourceColumns.SOURCE_FILE, SourceColumns.SOURCE_ROW, SourceColumns.BATCH_ID)));
  static final Schema SUCCESSFUL = Columns.concat(text("membership_id"), SHOWN);
  static final Schema UNSUCCESSFUL =
      Columns.append(
          SUCCESSFUL,
          Field.nullable("reasons", FieldType.array(FieldType.STRING.withNullable(true))));

  private Applications() {}

  /** Adds the parts of the name, the cleaned values and the three verdicts. */
  static PackedRows judge(PackedRows rows, Policy policy) {
    Rules rules = policy.rules();
    int[] columns = Columns.indexes(rows.schema(), List.of("name", "email", "mobile_no", BORN));
    return Packed.map(
        "Judge",
        rows,
        Columns.concat(rows.schema(), JUDGED),
        row -> row.concat(judge(row.select(columns), policy, rules)));
  }

  /** Picks the columns of a table. One that the rows lack is null. */
  static PackedRows show(String step, PackedRows rows, Schema table) {
    int[] columns =
        table.getFieldNames().stream()
            .mapToInt(name -> Columns.find(rows.schema(), SHOWN_FROM.getOrDefault(name, name)))
            .toArray();
    return Packed.map(step, rows, table, row -> row.select(columns));
  }

  private static Tuple judge(Tuple typed, Policy policy, Rules rules) {
    String name = typed.get(0, String.class);
    String email = typed.get(1, String.class);
    String typedMobile = typed.get(2, String.class);
    LocalDate born = typed.get(3, LocalDate.class);
    Rules.Name parts =
        name == null || name.isBlank() ? new Rules.Name(null, null) : rules.split(name.strip());
    String mobile = typedMobile == null ? null : rules.cleanMobile(typedMobile);
    return Tuple.of(
        parts.first(),
        parts.last(),
        born == null ? null : DateTimeFormatter.BASIC_ISO_DATE.format(born),
        mobile,
        born != null && policy.isOfAge(born),
        email != null && rules.isValidEmail(email),
        mobile != null && policy.isValidMobile(mobile));
  }

  private static Schema text(String... names) {
    return Columns.of(
        List.of(names).stream().map(name -> Field.nullable(name, FieldType.STRING)).toList());
  }
}
