package dev.millrace.io.delta.internal.data;

import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.io.internal.parquet.ParquetWriter;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.shuffle.KeyHash;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows to new data files: one for each partition and, in a clustered table, each bucket. A
 * file is held in memory, compressed, until it is complete, since its name depends on its rows.
 */
public final class DataFileWriter {
  /** A file is completed at this size. */
  public static final long FILE_BYTES = 64L << 20;

  private static final long MEMORY_BYTES = 96L << 20;
  private static final int EMPTY_COLUMN_BYTES = 1024;
  private static final int ROWS_BETWEEN_SIZE_CHECKS = 32;

  private final Target target;
  private final Schema partitionSchema;
  private final Schema dataSchema;
  private final int[] partitionColumns;
  private final int[] dataColumns;
  private final int[] keyColumns;
  private final @Nullable KeyHash keyHash;
  private final String fingerprint;
  private final @Nullable NullCheck nullCheck;
  private final int buckets;
  private final long memoryBytes;
  private final Map<Tuple, OpenFile> open = new HashMap<>();
  private final List<DataFile> written = new ArrayList<>();
  private @Nullable OpenFile current;
  private long bufferedBytes;

  public DataFileWriter(Target target, int buckets) {
    this(target, buckets, MEMORY_BYTES);
  }

  DataFileWriter(Target target, int buckets, long memoryBytes) {
    Schema columns = target.columns();
    List<String> partitionedBy = target.metadata().partitionColumns();
    List<String> clusteredBy = target.metadata().clusterColumns();
    this.target = target;
    partitionSchema = Columns.select(columns, partitionedBy);
    partitionColumns = Columns.indexes(columns, partitionedBy);
    dataSchema = Columns.without(columns, partitionedBy);
    dataColumns = Columns.mapping(columns, dataSchema);
    keyHash = clusteredBy.isEmpty() ? null : new KeyHash(Columns.indexes(columns, clusteredBy));
    fingerprint = HashRange.fingerprint(Columns.select(columns, clusteredBy));
    keyColumns =
        Columns.indexes(
            columns, Stream.concat(partitionedBy.stream(), clusteredBy.stream()).toList());
    nullCheck = NullCheck.of(target).orElse(null);
    this.buckets = buckets;
    this.memoryBytes = memoryBytes;
  }

  /** Adds a row. Values past the target's columns are left out. */
  public void write(Tuple given) {
    Tuple row = StoredKeys.round(given, keyColumns);
    if (nullCheck != null) {
      nullCheck.check(row);
    }
    long hash = keyHash == null ? 0 : keyHash.of(row);
    try {
      OpenFile file = fileFor(row, KeyHash.bucket(hash, buckets));
      file.sorted &= hash >= file.greatest;
      file.least = Math.min(file.least, hash);
      file.greatest = Math.max(file.greatest, hash);
      file.writer.write(partitionColumns.length == 0 ? row : row.select(dataColumns));
      if (file.writer.rowCount() % ROWS_BETWEEN_SIZE_CHECKS == 1) {
        limitMemory(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Completes the open files, and returns all that were written since the last call. */
  public List<DataFile> finish() throws IOException {
    for (OpenFile file : List.copyOf(open.values())) {
      complete(file);
    }
    List<DataFile> files = List.copyOf(written);
    written.clear();
    return files;
  }

  private OpenFile fileFor(Tuple row, int bucket) {
    OpenFile file = current;
    if (file == null || file.bucket != bucket || row.compareAt(partitionColumns, file.first) != 0) {
      Tuple key = row.select(partitionColumns).append(bucket);
      file = open.computeIfAbsent(key, unused -> new OpenFile(key, row, bucket));
      current = file;
    }
    return file;
  }

  private void limitMemory(OpenFile grown) throws IOException {
    long bytes = grown.writer.bufferedBytes() + (long) EMPTY_COLUMN_BYTES * dataColumns.length;
    bufferedBytes += bytes - grown.bytes;
    grown.bytes = bytes;
    if (bytes >= FILE_BYTES) {
      complete(grown);
    }
    if (bufferedBytes > memoryBytes) {
      List<OpenFile> files = new ArrayList<>(open.values());
      files.sort(Comparator.comparingLong(file -> -file.bytes));
      for (int i = 0; bufferedBytes > memoryBytes / 2; i++) {
        complete(files.get(i));
      }
    }
  }

  private void complete(OpenFile file) throws IOException {
    open.remove(file.key);
    current = null;
    bufferedBytes -= file.bytes;
    ParquetWriter writer = file.writer;
    writer.close();
    written.add(
        new DataFile(
            file.path().replace("%", "%25"),
            file.partition,
            writer.writtenBytes(),
            System.currentTimeMillis(),
            FileStatistics.json(dataSchema, writer.rowCount(), writer.summaries()),
            null));
  }

  private final class OpenFile {
    private final UUID id = target.newFileId();
    private final Tuple key;
    private final Tuple first;
    private final int bucket;
    private final Map<String, @Nullable String> partition = new LinkedHashMap<>();
    private final ParquetWriter writer;
    private long least = Long.MAX_VALUE;
    private long greatest;
    private boolean sorted = true;
    private long bytes;

    OpenFile(Tuple key, Tuple first, int bucket) {
      this.key = key;
      this.first = first;
      this.bucket = bucket;
      for (int i = 0; i < partitionColumns.length; i++) {
        Field column = partitionSchema.getField(i);
        partition.put(column.getName(), PartitionValues.format(column, key.get(i)));
      }
      writer =
          new ParquetWriter(
              () -> Storage.child(target.location(), path()), dataSchema, Long.MAX_VALUE);
    }

    private String path() {
      StringBuilder path = new StringBuilder();
      partition.forEach(
          (name, value) -> path.append(PartitionValues.folder(name, value)).append('/'));
      path.append(
          keyHash == null ? "part" : new HashRange(least, greatest, sorted).prefix(fingerprint));
      return path + "-" + id + ".snappy.parquet";
    }
  }
}
