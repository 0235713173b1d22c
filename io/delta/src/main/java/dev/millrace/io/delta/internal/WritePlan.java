package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.data.Target;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.delta.internal.log.DeletionVector;
import dev.millrace.io.delta.internal.log.SchemaJson;
import dev.millrace.io.delta.internal.log.TableMetadata;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;

/** What is known of a write before its rows are: the table's shape, and the files that go. */
public final class WritePlan implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Operation operation;
  private final Target target;
  private final long baseVersion;
  private final List<DataFile> removed;
  private final long deleted;

  private WritePlan(
      Operation operation, Target target, long baseVersion, List<DataFile> removed, long deleted) {
    this.operation = operation;
    this.target = target;
    this.baseVersion = baseVersion;
    this.removed = removed;
    this.deleted = deleted;
  }

  /** Fails if the table cannot take rows with these columns. */
  static WritePlan of(
      Operation operation, TableSpec spec, Optional<TableSnapshot> base, Schema columns) {
    base.ifPresent(table -> TableShape.checkAllowed(table, operation));
    TableMetadata stored =
        base.map(TableSnapshot::metadata)
            .orElseGet(() -> TableMetadata.fresh(spec.deletionVectors()));
    boolean anew = base.isEmpty() || operation == Operation.OVERWRITE;
    Target target =
        anew
            ? TableShape.replacing(stored, spec, columns)
            : TableShape.extending(stored, spec, columns);
    return new WritePlan(
        operation,
        target,
        base.map(TableSnapshot::version).orElse(-1L),
        List.of(),
        anew ? base.map(TableSnapshot::rowCount).orElse(0L) : 0);
  }

  /** Names the write in the table's log, and its files for {@link Vacuum#discard}. */
  public String id() {
    return target.writeId();
  }

  /** The table's location. */
  public String location() {
    return target.location();
  }

  /**
   * Joins the parts of this write, passing over those of others. For a merge, this writes the
   * deletion vectors, since several tasks can hide rows of one file.
   */
  public StagedCommit assemble(List<StagedPart> parts) {
    List<StagedPart> own = parts.stream().filter(part -> part.writeId().equals(id())).toList();
    List<DataFile> adds = new ArrayList<>();
    List<DataFile> removes = new ArrayList<>(removed);
    Map<String, List<HiddenRows>> hidden = new TreeMap<>();
    for (StagedPart part : own) {
      adds.addAll(part.added());
      removes.addAll(part.removed());
      for (HiddenRows rows : part.hidden()) {
        hidden.computeIfAbsent(rows.file().path(), path -> new ArrayList<>()).add(rows);
      }
    }
    adds.addAll(hide(hidden.values()));
    hidden.values().forEach(rows -> removes.add(rows.get(0).file()));
    long newRows = own.stream().mapToLong(StagedPart::newRows).sum();
    long updated = own.stream().mapToLong(StagedPart::updated).sum();
    TableMetadata metadata = target.metadata();
    return new StagedCommit(
        id(),
        operation,
        baseVersion < 0 ? null : metadata.id(),
        baseVersion,
        SchemaJson.of(target.columns()),
        metadata.partitionColumns(),
        metadata.clusterColumns(),
        metadata.hasDeletionVectors(),
        adds,
        removes,
        operation == Operation.COMPACT ? 0 : newRows - updated,
        updated,
        deleted + own.stream().mapToLong(StagedPart::deleted).sum());
  }

  Target target() {
    return target;
  }

  Operation operation() {
    return operation;
  }

  /** This plan, also taking out some files, with which a number of rows go. */
  WritePlan removing(List<DataFile> files, long rows) {
    List<DataFile> all = Stream.concat(removed.stream(), files.stream()).toList();
    return new WritePlan(operation, target, baseVersion, all, deleted + rows);
  }

  StagedPart wrote(List<DataFile> files) {
    long rows = files.stream().mapToLong(file -> file.rowCount(location())).sum();
    return new StagedPart(location(), id(), files, List.of(), List.of(), rows, 0, 0);
  }

  StagedPart rewrote(DataFile file, List<DataFile> copies) {
    return new StagedPart(location(), id(), copies, List.of(file), List.of(), 0, 0, 0);
  }

  StagedPart located(List<HiddenRows> hidden, long updated, long gone) {
    return new StagedPart(location(), id(), List.of(), List.of(), hidden, 0, updated, gone);
  }

  /** Returns the files that still have rows, with their new vectors. */
  private List<DataFile> hide(Collection<List<HiddenRows>> byFile) {
    List<DataFile> kept = new ArrayList<>();
    try (DeletionVector.Writer vectors =
        new DeletionVector.Writer(location(), target.newFileId())) {
      for (List<HiddenRows> ofOneFile : byFile) {
        DataFile file = ofOneFile.get(0).file();
        BitSet rows = HiddenRows.union(location(), ofOneFile);
        long rowCount = file.rowCount(location());
        if (rows.cardinality() < rowCount) {
          kept.add(file.hiding(vectors.write(rows), rowCount));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return kept;
  }
}
