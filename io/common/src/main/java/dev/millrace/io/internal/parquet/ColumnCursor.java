package dev.millrace.io.internal.parquet;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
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
      skipRepeatedRows(rows);
    } else if (rows < count - position) {
      skipEntries((int) rows);
    } else {
      skipEntries(nextPage(rows - (count - position)));
    }
  }

  /** The rows end where one more begins, which can be on a later page. */
  private void skipRepeatedRows(long rows) throws IOException {
    long starts = 0;
    while (true) {
      int end = position;
      while (end < count && (repetitions[end] != 0 || starts++ < rows)) {
        end++;
      }
      skipEntries(end - position);
      if (end < count) {
        return;
      }
      nextPage(0);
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
    ByteBuffer in = ByteBuffer.wrap(body).order(ByteOrder.LITTLE_ENDIAN);
    if (repeated) {
      readLevels(page.getRepetition_level_encoding(), ValuesType.REPETITION_LEVEL, in);
    }
    if (maxDefinition > 0) {
      readLevels(page.getDefinition_level_encoding(), ValuesType.DEFINITION_LEVEL, in);
    }
    values.startPage(encoding(page.getEncoding()), body, in.position(), count);
  }

  private void loadVersion2(PageHeader header) throws IOException {
    DataPageHeaderV2 page = requireNonNull(header.getData_page_header_v2());
    byte[] stored = pages.read(header);
    int middle = page.getRepetition_levels_byte_length();
    int length = page.getDefinition_levels_byte_length();
    if (repeated) {
      readRuns(ValuesType.REPETITION_LEVEL, stored, 0, middle);
    }
    if (maxDefinition > 0) {
      readRuns(ValuesType.DEFINITION_LEVEL, stored, middle, length);
    }
    byte[] body = pages.decompress(header, stored, middle + length);
    values.startPage(encoding(page.getEncoding()), body, 0, count);
  }

  private static Encoding encoding(@Nullable Enum<?> stored) {
    return Encoding.valueOf(requireNonNull(stored).name());
  }

  /** Old files have an encoding of levels that the library decodes. */
  @SuppressWarnings("ByteBufferBackingArray")
  private void readLevels(@Nullable Enum<?> stored, ValuesType type, ByteBuffer page)
      throws IOException {
    long length;
    if (encoding(stored) == Encoding.RLE) {
      length = page.getInt();
      readRuns(type, page.array(), page.position(), (int) length);
    } else {
      ByteBufferInputStream in = ByteBufferInputStream.wrap(page.slice());
      ValuesReader reader = encoding(stored).getValuesReader(column, type);
      reader.initFromPage(count, in);
      int[] levels = type == ValuesType.REPETITION_LEVEL ? repetitions : definitions;
      for (int i = 0; i < count; i++) {
        levels[i] = reader.readInteger();
      }
      length = in.position();
    }
    page.position(page.position() + (int) length);
  }

  private void readRuns(ValuesType type, byte[] bytes, int offset, int length) {
    boolean repetition = type == ValuesType.REPETITION_LEVEL;
    int max = repetition ? column.getMaxRepetitionLevel() : maxDefinition;
    RunDecoder runs = new RunDecoder(bytes, offset, length, BytesUtils.getWidthFromMaxInt(max));
    allDefined = !repetition && runs.startsWithRun(max, count);
    if (!allDefined) {
      runs.read(repetition ? repetitions : definitions, count);
    }
  }
}
