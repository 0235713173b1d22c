package dev.millrace.pipelines.internal.taxonomy;

import dev.millrace.io.internal.coerce.SchemaText;
import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.history.VersionRules;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.JsonText;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;

/** Turns half-open versions into rows with inclusive dates and a hash. */
final class InclusiveHistory {
  private static final LocalDate FOREVER = LocalDate.of(9999, 12, 31);

  private InclusiveHistory() {}

  static Changelog of(Changelog history) {
    Schema values =
        Columns.without(
            history.schema(),
            List.of(VersionRules.START_AT, VersionRules.END_AT, VersionRules.CURRENT));
    Schema hashed = Columns.without(values, Product.KEY);
    int[] hashedColumns = Columns.mapping(values, hashed);
    Schema schema =
        Columns.concat(
            values,
            SchemaText.parse("hash STRING, valid_from DATE, valid_to DATE, is_current BOOLEAN"));
    int start = values.getFieldCount();
    PackedRows rows =
        Packed.map(
            "InclusiveDates",
            history.changes(),
            ChangeColumns.changelogOf(schema),
            row ->
                row.select(Product.VALUES)
                    .append(
                        sha256(JsonText.of(hashed, row.select(hashedColumns))),
                        row.get(start),
                        row.get(start + 1) instanceof LocalDate end ? end.minusDays(1) : FOREVER,
                        row.get(start + 2),
                        row.get(start + 3)));
    return Changelog.of(rows, List.of("product_id", "valid_from"));
  }

  private static String sha256(String text) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      return HexFormat.of().formatHex(digest.digest(text.getBytes(StandardCharsets.UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
