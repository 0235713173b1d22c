package dev.millrace.pipelines.internal.users;

import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.ChangeColumns;
import dev.millrace.transforms.internal.history.Difference;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.quality.Checker;
import dev.millrace.transforms.internal.value.Columns;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/**
 * Unified events, in which a profile with neither email nor first name has become a delete.
 *
 * @param unusable those profiles as they were, with {@code _reasons}
 */
record Profiles(Changelog events, PackedRows unusable) {
  private static final List<String> REASONS = List.of("no_email_or_name");

  static Profiles of(Changelog unified) {
    Schema joined = unified.changes().schema();
    int id = Columns.find(joined, UserColumns.USER_ID);
    Schema profile = UserColumns.profile(id < 0 ? FieldType.STRING : joined.getField(id).getType());
    Schema changes = ChangeColumns.changelogOf(profile);
    int[] whole = Columns.mapping(joined, changes);
    int[] values = Columns.mapping(joined, profile);
    List<String> kept = new ArrayList<>(unified.keys());
    kept.add(ChangeColumns.CHANGE_TYPE);
    int[] bare =
        changes.getFieldNames().stream()
            .mapToInt(name -> kept.contains(name) ? joined.indexOf(name) : -1)
            .toArray();
    int email = joined.indexOf("email");
    int firstName = joined.indexOf("first_name");
    int operation = joined.indexOf(UserColumns.OPERATION);
    int newOperation = changes.indexOf(UserColumns.OPERATION);
    List<PackedRows> outputs =
        Step.into("Profiles", changes, Checker.withReasons(profile))
            .eachRow(
                unified.changes(),
                (row, out) -> {
                  if (row.get(email) != null || row.get(firstName) != null) {
                    out.emit(row.select(whole));
                    return;
                  }
                  out.emit(row.select(bare).with(newOperation, UserColumns.DELETE));
                  if (Difference.adds(row) && !UserColumns.DELETE.equals(row.get(operation))) {
                    out.emit(1, row.select(values).append(REASONS));
                  }
                });
    return new Profiles(Changelog.of(outputs.get(0), unified.keys()), outputs.get(1));
  }
}
