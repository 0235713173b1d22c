package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.data.DataFileWriter;
import dev.millrace.io.delta.internal.data.Projection;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.transforms.Changelog;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;

/**
 * Adds to a graph the steps that write a table's data files. Nothing is visible until the parts are
 * assembled and given to {@link Commits}. The base is the table's snapshot, if the table exists.
 */
public final class Staging {
  private Staging() {}

  /** Adds rows, and any columns that are new. */
  public static StagedWrite append(
      String name, TableSpec spec, Optional<TableSnapshot> base, PackedRows rows) {
    return write(name, WritePlan.of(Operation.APPEND, spec, base, rows.schema()), rows);
  }

  /** Replaces the rows, the columns, the partitioning and the clustering. */
  public static StagedWrite overwrite(
      String name, TableSpec spec, Optional<TableSnapshot> base, PackedRows rows) {
    return write(name, WritePlan.of(Operation.OVERWRITE, spec, base, rows.schema()), rows);
  }

  /** Takes out the stored rows of each changed key, and adds the new ones. */
  public static StagedWrite merge(
      String name, TableSpec spec, Optional<TableSnapshot> base, Changelog changelog) {
    WritePlan plan = WritePlan.of(Operation.MERGE, spec, base, changelog.schema());
    int type = changelog.schema().getFieldCount();
    PCollection<StagedPart> written =
        RowWriting.write(name, plan, changelog.changes(), row -> Merging.writes(row.get(type)));
    if (base.isEmpty() || base.get().files().isEmpty()) {
      return new StagedWrite(plan, written);
    }
    PCollection<StagedPart> removed = Merging.removeOld(name, plan, spec, base.get(), changelog);
    return new StagedWrite(
        plan,
        PCollectionList.of(written).and(removed).apply(name + ".Parts", Flatten.pCollections()));
  }

  /** Writes a few rows at once, without Beam. */
  public static StagedCommit appendNow(TableSpec spec, Schema columns, List<Tuple> rows) {
    WritePlan plan =
        WritePlan.of(Operation.APPEND, spec, TableSnapshot.load(spec.location()), columns);
    DataFileWriter writer = new DataFileWriter(plan.target(), 1);
    rows.forEach(writer::write);
    try {
      return plan.assemble(List.of(plan.wrote(writer.finish())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Makes an append also remove whole partitions of its base, in the same commit.
   *
   * @param expired is given the values of a partition's columns
   */
  public static StagedWrite dropPartitions(
      StagedWrite append, Optional<TableSnapshot> base, Predicate<Tuple> expired) {
    if (append.plan().operation() != Operation.APPEND) {
      throw new IllegalArgumentException("Only an append can drop partitions");
    }
    if (base.isEmpty()) {
      return append;
    }
    return new StagedWrite(dropping(append.plan(), base.get(), expired), append.parts());
  }

  /** Like {@link #dropPartitions}, with no rows to add and so without Beam. */
  public static StagedCommit dropPartitionsNow(
      TableSpec spec, TableSnapshot base, Predicate<Tuple> expired) {
    WritePlan plan = WritePlan.of(Operation.APPEND, spec, Optional.of(base), base.schema());
    return dropping(plan, base, expired).assemble(List.of());
  }

  private static WritePlan dropping(WritePlan plan, TableSnapshot table, Predicate<Tuple> expired) {
    TableShape.checkMayRemoveRows(table);
    Projection partition =
        table.projection(Columns.select(table.schema(), table.metadata().partitionColumns()));
    List<DataFile> files =
        table.files().stream().filter(file -> expired.test(partition.partitionOf(file))).toList();
    long rows = files.stream().mapToLong(file -> file.liveCount(table.location())).sum();
    return plan.removing(files, rows);
  }

  static StagedWrite write(String name, WritePlan plan, PackedRows rows) {
    return new StagedWrite(plan, RowWriting.write(name, plan, rows, row -> true));
  }
}
