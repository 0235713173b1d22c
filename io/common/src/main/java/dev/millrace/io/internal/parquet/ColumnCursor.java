package dev.millrace.io.internal.parquet;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.jspecify.annotations.Nullable;

/** Steps through the entries of a column chunk: their levels and, where defined, their values. */
final class ColumnCursor {
  private final ColumnDescriptor column;
  private final int maxDefinition;
  private final boolean repeated;
  private final Pages pages;
  private final PageValues values;
  private int[] repetitions = new int[0];
  private int[] definitions = new int[0];
  private int position;
  private int count;

  /** Whether the page has no null, so that its definition levels need no decoding. */
  private boolean allDefined;

  ColumnCursor(ColumnDescriptor column, Pages pages, PageValues values) {
    this.column = column;
    this.maxDefinition = column.getMaxDefinitionLevel();
    this.repeated = column.getMaxRepetitionLevel() > 0;
    this.pages = pages;
    this.values = values;
  }

  int definition() throws IOException {
    if (position == count) {
      nextPage(0);
    }
    return allDefined ? maxDefinition : definitions[position];
  }

  /** The repetition level of the next entry; 0 after the last. */
  int repetition() throws IOException {
    if (position == count) {
      if (!pages.hasNext()) {
        return 0;
      }
      nextPage(0);
    }
    return repetitions[position];
  }

  @Nullable Object read() throws IOException {
    boolean defined = definition() == maxDefinition;
    position++;
    return defined ? values.next() : null;
  }

  /** Passes over whole rows, of which more must follow. */
  void skipRows(long rows) throws IOException {
    if (repeated) {
      for (long row = 0; row < rows; row++) {
        do {
          definition();
          skipEntries(1);
        } while (repetition() != 0);
      }
    } else if (rows < count - position) {
      skipEntries((int) rows);
    } else {
      skipEntries(nextPage(rows - (count - position)));
    }
  }

  private void skipEntries(int entries) {
    if (allDefined) {
      position += entries;
      values.skip(entries);
      return;
    }
    int defined = 0;
    for (int end = position + entries; position < end; position++) {
      defined += definitions[position] == maxDefinition ? 1 : 0;
    }
    values.skip(defined);
  }

  /** Loads the page of the entry that lies so far past this page, and returns its place there. */
  private int nextPage(long distance) throws IOException {
    long left = distance;
    while (true) {
      PageHeader header = pages.next();
      int entries = Pages.valueCount(header);
      if (header.getType() == PageType.DICTIONARY_PAGE) {
        values.startDictionary(
            pages.readDecompressed(header),
            requireNonNull(header.getDictionary_page_header()).getNum_values());
      } else if (entries <= left) {
        pages.skip(header);
        left -= entries;
      } else {
        load(header, entries);
        return (int) left;
      }
    }
  }

  private void load(PageHeader header, int entries) throws IOException {
    position = 0;
    count = entries;
    allDefined = false;
    if (definitions.length < entries) {
      definitions = new int[entries];
      repetitions = new int[repeated ? entries : 0];
    }
    if (header.isSetData_page_header_v2()) {
      loadVersion2(header);
      return;
    }
    DataPageHeader page = requireNonNull(header.getData_page_header());
    byte[] body = pages.readDecompressed(header);
    ByteBufferInputStream in = ByteBufferInputStream.wrap(ByteBuffer.wrap(body));
    if (repeated) {
      Encoding encoding = encoding(page.getRepetition_level_encoding());
      readLevels(encoding.getValuesReader(column, ValuesType.REPETITION_LEVEL), in, repetitions);
    }
    if (maxDefinition > 0) {
      Encoding encoding = encoding(page.getDefinition_level_encoding());
      int length = encoding == Encoding.RLE ? lengthOfFullRun(body, (int) in.position()) : -1;
      allDefined = length >= 0;
      if (allDefined) {
        in.skipFully(length);
      } else {
        readLevels(encoding.getValuesReader(column, ValuesType.DEFINITION_LEVEL), in, definitions);
      }
    }
    values.startPage(encoding(page.getEncoding()), body, (int) in.position(), count);
  }

  /**
   * The length of the levels at an offset if they are one run of the greatest level, or else -1.
   */
  private int lengthOfFullRun(byte[] body, int offset) throws IOException {
    InputStream levels = new ByteArrayInputStream(body, offset, body.length - offset);
    int length = BytesUtils.readIntLittleEndian(levels);
    boolean full =
        BytesUtils.readUnsignedVarInt(levels) == count << 1 && levels.read() == maxDefinition;
    return full ? Integer.BYTES + length : -1;
  }

  private void loadVersion2(PageHeader header) throws IOException {
    DataPageHeaderV2 page = requireNonNull(header.getData_page_header_v2());
    byte[] stored = pages.read(header);
    int middle = page.getRepetition_levels_byte_length();
    int length = page.getDefinition_levels_byte_length();
    readLevels(
        column.getMaxRepetitionLevel(), new ByteArrayInputStream(stored, 0, middle), repetitions);
    readLevels(maxDefinition, new ByteArrayInputStream(stored, middle, length), definitions);
    byte[] body = pages.decompress(header, stored, middle + length);
    values.startPage(encoding(page.getEncoding()), body, 0, count);
  }

  private static Encoding encoding(@Nullable Enum<?> stored) {
    return Encoding.valueOf(requireNonNull(stored).name());
  }

  private void readLevels(ValuesReader reader, ByteBufferInputStream in, int[] levels)
      throws IOException {
    reader.initFromPage(count, in);
    for (int i = 0; i < count; i++) {
      levels[i] = reader.readInteger();
    }
  }

  private void readLevels(int max, InputStream in, int[] levels) throws IOException {
    if (max > 0) {
      var decoder = new RunLengthBitPackingHybridDecoder(BytesUtils.getWidthFromMaxInt(max), in);
      for (int i = 0; i < count; i++) {
        levels[i] = decoder.readInt();
      }
    }
  }
}
