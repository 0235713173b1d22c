package dev.millrace.pipelines.internal.batch;

import dev.millrace.io.internal.source.Records;
import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.pipelines.internal.lake.Table;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.value.Tuple;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;

/** The steps that every input goes through: into bronze, or into the quarantine, and counted. */
final class Ingest {
  private Ingest() {}

  /** Returns the rows that the job is to process. */
  static PackedRows into(
      Pipeline pipeline, BatchPlan plan, Intake intake, Outputs writes, Findings quarantine) {
    Table bronze = intake.input().bronze();
    Records records = intake.read(pipeline, plan.stamp());
    Optional<PackedRows> stored = plan.isRebuild() ? intake.readStored(pipeline) : Optional.empty();
    PackedRows rows =
        stored
            .map(old -> Packed.union("All(" + bronze.name() + ")", List.of(records.rows(), old)))
            .orElse(records.rows());
    PackedRows written =
        ArrivalDates.addTo(intake.retypes() ? rows : records.rows(), bronze, intake.zone());
    Optional<LocalDate> oldest = ArrivalDates.oldestKept(plan, intake);
    if (intake.retypes()) {
      writes.overwrite(bronze, written);
    } else if (oldest.isPresent()) {
      writes.appendAndDrop(bronze, written, ArrivalDates.before(oldest.get()));
    } else {
      writes.append(bronze, written);
    }
    writes.countRows(Tally.READ, rows);
    int rescued = rows.schema().indexOf(SourceColumns.RESCUED_DATA);
    writes.countRows(Tally.RESCUED, rows, row -> row.get(rescued) != null, 1);

    List<PackedRows> skipped =
        Step.into("Skipped(" + bronze.name() + ")", SourceColumns.SKIPPED, Schema.of())
            .eachRow(
                records.skipped(),
                (row, out) -> {
                  if (isTombstone(row)) {
                    out.emit(1, Tuple.EMPTY);
                  } else {
                    out.emit(0, row);
                  }
                });
    quarantine.add(skipped.get(0), Ingest::asQuarantined);
    writes.countRows(Tally.READ, skipped.get(0));
    writes.countRows(Tally.QUARANTINED, skipped.get(0));
    writes.countRows(Tally.TOMBSTONES, skipped.get(1));
    return rows;
  }

  /** Whether a row of {@link SourceColumns#SKIPPED} is only counted. */
  static boolean isTombstone(Tuple skipped) {
    return SourceColumns.TOMBSTONE.equals(skipped.get(0));
  }

  /** The columns of the quarantine for any other such row. */
  static Tuple asQuarantined(Tuple skipped) {
    return skipped.with(0, List.of(skipped.require(0, String.class)));
  }
}
