package dev.millrace.io.internal.parquet;

import dev.millrace.transforms.internal.pack.ByteSink;
import dev.millrace.transforms.internal.value.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.jspecify.annotations.Nullable;

/**
 * Encodes one leaf column into compressed pages. A chunk starts with a dictionary, and goes on in
 * the plain encoding once that is full or saves nothing. A value that is the very object that came
 * before is not hashed, compared or encoded again.
 */
final class ColumnWriter {
  /** Small pages let a reader that wants few rows leave most of them compressed. */
  private static final int PAGE_ROWS = 8192;

  private static final int PAGE_BYTES = 1 << 20;

  /** A dictionary that has grown to this size with hardly a repeat is given up. */
  private static final int TRIAL_ENTRIES = 2048;

  private final ColumnDescriptor descriptor;
  private final FieldType type;
  private final Kind kind;
  private final int maxDefinition;
  private final boolean repeated;
  private final IntRuns repetitions = new IntRuns();
  private final IntRuns definitions = new IntRuns();
  private final IntRuns ids = new IntRuns();
  private final List<Page> pages = new ArrayList<>();
  private PlainValues plain;
  private ValueDictionary dictionary;
  private boolean usingDictionary;
  private boolean dictionaryNeeded;
  private Bounds chunkBounds = new Bounds();
  private Bounds earlierBounds = new Bounds();
  private int pageRows;
  private long pageBytes;
  private @Nullable Object previous;
  private int previousId;
  private int previousStart;

  ColumnWriter(ColumnDescriptor descriptor, FieldType type) {
    this.descriptor = descriptor;
    this.type = type;
    kind = Kind.of(type);
    maxDefinition = descriptor.getMaxDefinitionLevel();
    repeated = descriptor.getMaxRepetitionLevel() > 0;
    plain = new PlainValues(descriptor, type);
    dictionary = new ValueDictionary(new PlainValues(descriptor, type));
    usingDictionary = suitsDictionary();
  }

  String name() {
    return descriptor.getPath()[0];
  }

  boolean isRepeated() {
    return repeated;
  }

  ColumnSummary summary() {
    return earlierBounds.plus(chunkBounds).summary(descriptor);
  }

  long bufferedBytes() {
    return pageBytes + plain.array().length + dictionary.memoryBytes() + ids.memoryBytes();
  }

  void addNull(int repetition, int definition) throws IOException {
    addLevels(repetition, definition);
    chunkBounds.addNull();
  }

  @SuppressWarnings("ReferenceEquality")
  void add(Object value, int repetition) throws IOException {
    addLevels(repetition, maxDefinition);
    if (usingDictionary) {
      if (value != previous) {
        previousId = idOf(value);
        previous = value;
      }
      ids.add(previousId);
      return;
    }
    int start = plain.size();
    if (value == previous && kind != Kind.BOOLEAN) {
      plain.copy(plain, previousStart, start);
    } else {
      plain.add(value);
      chunkBounds.add(value);
      previous = value;
    }
    previousStart = start;
  }

  /** Writes all that is held as one column chunk, and starts the next. */
  void writeChunk(ParquetFileWriter file) throws IOException {
    endPage();
    long values = pages.stream().mapToLong(Page::values).sum();
    file.startColumn(descriptor, values, CompressionCodecName.SNAPPY);
    if (dictionaryNeeded) {
      PlainValues entries = dictionary.values();
      BytesInput bytes = Compression.snappy(entries.array(), entries.size());
      file.writeDictionaryPage(
          new DictionaryPage(bytes, entries.size(), dictionary.size(), Encoding.PLAIN));
    }
    Statistics<?> none = Statistics.createStats(descriptor.getPrimitiveType());
    for (Page page : pages) {
      file.writeDataPage(
          page.values(),
          page.size(),
          page.compressed(),
          none,
          page.rows(),
          Encoding.RLE,
          Encoding.RLE,
          page.encoding());
    }
    // Despite its name, this sets the chunk's statistics; it only drops those of the pages.
    file.invalidateStatistics(chunkBounds.statistics(descriptor, plain));
    file.endColumn();
    startChunk();
  }

  private void startChunk() {
    earlierBounds = earlierBounds.plus(chunkBounds);
    chunkBounds = new Bounds();
    pages.clear();
    pageBytes = 0;
    plain = new PlainValues(descriptor, type);
    dictionary = new ValueDictionary(new PlainValues(descriptor, type));
    usingDictionary = suitsDictionary();
    dictionaryNeeded = false;
  }

  private boolean suitsDictionary() {
    return kind != Kind.BOOLEAN && kind != Kind.BINARY;
  }

  private int idOf(Object value) {
    int known = dictionary.size();
    int id = dictionary.idOf(value);
    if (id == known) {
      chunkBounds.add(value);
    }
    return id;
  }

  private void addLevels(int repetition, int definition) throws IOException {
    if (repetition == 0) {
      if (pageRows >= PAGE_ROWS || plain.size() >= PAGE_BYTES) {
        endPage();
      }
      if (usingDictionary && dictionary.size() > 0) {
        reviewDictionary();
      }
      pageRows++;
    }
    if (repeated) {
      repetitions.add(repetition);
    }
    definitions.add(definition);
  }

  private void reviewDictionary() throws IOException {
    if (dictionary.isFull()) {
      endPage();
      usingDictionary = false;
    } else if (dictionary.size() == TRIAL_ENTRIES && hardlyRepeats()) {
      dropDictionary();
    }
  }

  private boolean hardlyRepeats() {
    return !dictionaryNeeded && ids.size() - dictionary.size() <= dictionary.size() / 16;
  }

  private void dropDictionary() {
    for (int i = 0; i < ids.size(); i++) {
      dictionary.copyTo(plain, ids.get(i));
    }
    ids.clear();
    dictionary = new ValueDictionary(new PlainValues(descriptor, type));
    usingDictionary = false;
    previous = null;
  }

  private void endPage() throws IOException {
    if (pageRows == 0) {
      return;
    }
    if (ids.size() > 0 && hardlyRepeats()) {
      dropDictionary();
    }
    ByteSink page = new ByteSink(plain.size() + 2 * ids.size() + PAGE_ROWS / 4);
    if (repeated) {
      writeLevels(repetitions, descriptor.getMaxRepetitionLevel(), page);
    }
    writeLevels(definitions, maxDefinition, page);
    Encoding encoding = ids.size() > 0 ? Encoding.RLE_DICTIONARY : Encoding.PLAIN;
    if (ids.size() > 0) {
      int bitWidth = Math.max(1, BytesUtils.getWidthFromMaxInt(dictionary.size() - 1));
      page.writeByte(bitWidth);
      ids.encode(bitWidth, page);
      dictionaryNeeded = true;
    } else {
      page.write(plain.array(), 0, plain.size());
    }
    BytesInput compressed = Compression.snappy(page.array(), page.size());
    pages.add(new Page(compressed, page.size(), definitions.size(), pageRows, encoding));
    pageBytes += compressed.size();
    repetitions.clear();
    definitions.clear();
    ids.clear();
    plain.clear();
    pageRows = 0;
    previous = null;
  }

  private static void writeLevels(IntRuns levels, int max, ByteSink page) {
    ByteSink encoded = new ByteSink();
    levels.encode(BytesUtils.getWidthFromMaxInt(max), encoded);
    page.write(BytesUtils.intToBytes(encoded.size()), 0, Integer.BYTES);
    page.write(encoded.array(), 0, encoded.size());
  }

  private record Page(BytesInput compressed, int size, int values, int rows, Encoding encoding) {}
}
