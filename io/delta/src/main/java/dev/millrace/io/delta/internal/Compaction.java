package dev.millrace.io.delta.internal;

import dev.millrace.io.delta.internal.data.DataFileWriter;
import dev.millrace.io.delta.internal.data.HashRange;
import dev.millrace.io.delta.internal.data.Projection;
import dev.millrace.io.delta.internal.data.Slice;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Layout;
import dev.millrace.transforms.internal.value.Columns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;

/**
 * The rewrite of a table's small files, and of those that hide many rows. Small files are merged
 * with others of about their size, so a row is rewritten only a few times on its way into a large
 * file, however many batches come.
 */
public final class Compaction {
  private static final long LARGE_BYTES = 8L << 20;

  /** A table without cluster columns is only ever read whole, so its files matter less. */
  private static final long LARGE_UNCLUSTERED_BYTES = 2L << 20;

  private static final long TINY_TIER_BYTES = 256L << 10;
  private static final long FIRST_TIER_BYTES = 32L << 10;
  private static final int TIER_FACTOR = 4;
  private static final int FILES_PER_REWRITE = 8;
  private static final double MAX_HIDDEN_SHARE = 0.3;
  private static final double TIDY_HIDDEN_SHARE = 0.05;
  private static final long MIN_HIDDEN_ROWS = 1000;

  private final TableSpec spec;
  private final TableSnapshot snapshot;
  private final List<List<DataFile>> partitions;

  private Compaction(TableSpec spec, TableSnapshot snapshot, List<List<DataFile>> partitions) {
    this.spec = spec;
    this.snapshot = snapshot;
    this.partitions = partitions;
  }

  /** Empty if no rewrite is worth its cost yet. It reads only the log. */
  public static Optional<Compaction> plan(TableSpec spec, TableSnapshot snapshot) {
    return plan(spec, snapshot, Compaction::due);
  }

  /** Like {@link #plan}, for when there is time: it also takes what gains only a little. */
  public static Optional<Compaction> planThorough(TableSpec spec, TableSnapshot snapshot) {
    return plan(spec, snapshot, Compaction::untidy);
  }

  private static Optional<Compaction> plan(TableSpec spec, TableSnapshot snapshot, Choice choice) {
    String fingerprint =
        HashRange.fingerprint(
            Columns.select(snapshot.schema(), snapshot.metadata().clusterColumns()));
    List<List<DataFile>> partitions =
        snapshot.files().stream()
            .collect(Collectors.groupingBy(DataFile::partitionValues))
            .values()
            .stream()
            .map(files -> choice.among(snapshot, files, fingerprint))
            .filter(files -> !files.isEmpty())
            .toList();
    return partitions.isEmpty()
        ? Optional.empty()
        : Optional.of(new Compaction(spec, snapshot, partitions));
  }

  /** The files to rewrite. */
  public List<DataFile> files() {
    return partitions.stream().flatMap(List::stream).toList();
  }

  /** Adds the rewrite to a graph. Its commit changes no row, and feeds pass over it. */
  public StagedWrite stage(String name, Pipeline pipeline) {
    Schema columns = snapshot.schema();

    List<Tasks.Task<Slice>> tasks = new ArrayList<>();
    long largest = 0;
    for (List<DataFile> files : partitions) {
      List<Slice> slices = files.stream().map(Slice::whole).toList();
      tasks.addAll(Tasks.group(slices, Slice::bytes, DataFileWriter.FILE_BYTES / 2));
      largest = Math.max(largest, bytes(files));
    }
    // Counting compressed bytes gives fewer buckets, and so larger files, than a batch has.
    Layout layout = Layout.ofBytes(largest < LARGE_BYTES ? 0 : largest);
    PackedRows rows = TableReads.read(name + ".Read", pipeline, snapshot, columns, tasks, layout);
    return Staging.write(name, writePlan(), rows);
  }

  /** Writes the files at once, without Beam. Rows keep their order. */
  StagedCommit stageNow() throws IOException {
    WritePlan plan = writePlan();
    DataFileWriter writer = new DataFileWriter(plan.target(), 1);
    Projection projection = snapshot.projection(snapshot.schema());
    for (DataFile file : files()) {
      projection.forEachLive(Slice.whole(file), (row, index) -> writer.write(row));
    }
    return plan.assemble(List.of(plan.wrote(writer.finish())));
  }

  private WritePlan writePlan() {
    return WritePlan.of(Operation.COMPACT, spec, Optional.of(snapshot), snapshot.schema())
        .removing(files(), 0);
  }

  private static List<DataFile> due(TableSnapshot table, List<DataFile> files, String fingerprint) {
    List<DataFile> due = new ArrayList<>();
    Map<Integer, List<DataFile>> tiers = new TreeMap<>();
    for (DataFile file : files) {
      long hidden = file.hiddenCount();
      if (hidden >= MIN_HIDDEN_ROWS
          && hidden >= MAX_HIDDEN_SHARE * file.rowCount(table.location())) {
        due.add(file);
      } else if (file.size()
          < (HashRange.of(file, fingerprint).equals(HashRange.ALL)
              ? LARGE_UNCLUSTERED_BYTES
              : LARGE_BYTES)) {
        tiers.computeIfAbsent(tier(file.size()), tier -> new ArrayList<>()).add(file);
      }
    }
    for (List<DataFile> tier : tiers.values()) {
      // Files that lie side by side, as a large batch writes them, are best left alone.
      if (tier.size() >= FILES_PER_REWRITE
          && (bytes(tier) < TINY_TIER_BYTES || overlap(tier, fingerprint) >= FILES_PER_REWRITE)) {
        due.addAll(tier);
      }
    }
    return due;
  }

  /** If any small file goes, all do, so that those which replace them overlap no other. */
  private static List<DataFile> untidy(
      TableSnapshot table, List<DataFile> files, String fingerprint) {
    boolean clustered = !table.metadata().clusterColumns().isEmpty();
    Predicate<DataFile> isSmall = file -> file.size() < LARGE_BYTES;
    Predicate<DataFile> isFlawed =
        file ->
            (clustered && !HashRange.of(file, fingerprint).sorted())
                || file.hiddenCount()
                    > (isSmall.test(file)
                        ? 0
                        : TIDY_HIDDEN_SHARE * file.rowCount(table.location()));
    List<DataFile> small = files.stream().filter(isSmall).toList();
    boolean scattered =
        small.size() > 1 && (bytes(small) < TINY_TIER_BYTES || overlap(small, fingerprint) > 1);
    return scattered || files.stream().anyMatch(isFlawed)
        ? files.stream().filter(isSmall.or(isFlawed)).toList()
        : List.of();
  }

  private static int tier(long size) {
    int tier = 0;
    for (long limit = FIRST_TIER_BYTES; size >= limit; limit *= TIER_FACTOR) {
      tier++;
    }
    return tier;
  }

  /** The greatest number of files that can hold one key. */
  private static int overlap(List<DataFile> files, String fingerprint) {
    List<HashRange> ranges = files.stream().map(file -> HashRange.of(file, fingerprint)).toList();
    long[] starts = ranges.stream().mapToLong(HashRange::least).sorted().toArray();
    long[] ends = ranges.stream().mapToLong(HashRange::greatest).sorted().toArray();
    int most = 0;
    int ended = 0;
    for (int i = 0; i < starts.length; i++) {
      while (ends[ended] < starts[i]) {
        ended++;
      }
      most = Math.max(most, i + 1 - ended);
    }
    return most;
  }

  private static long bytes(List<DataFile> files) {
    return files.stream().mapToLong(DataFile::size).sum();
  }

  /** Picks the files of one partition to rewrite. */
  @FunctionalInterface
  private interface Choice {
    List<DataFile> among(TableSnapshot table, List<DataFile> files, String fingerprint);
  }
}
