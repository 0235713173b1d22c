package dev.millrace.io.internal.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.util.zip.CRC32;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** The pages of a column chunk, each of which is read or passed over. */
final class Pages {
  private static final int MAX_PAGE_BYTES = 256 << 20;
  private static final int MAX_PAGE_VALUES = 16 << 20;

  private final ChannelInput input;
  private final CompressionCodecName codec;
  private final PageBudget budget;
  private long valuesLeft;
  private long pageBytes;

  Pages(SeekableByteChannel channel, ColumnChunkMetaData chunk, PageBudget budget) {
    this.budget = budget;
    long start = chunk.getStartingPos();
    input = new ChannelInput(channel, start, start + chunk.getTotalSize());
    codec = chunk.getCodec();
    valuesLeft = chunk.getValueCount();
  }

  /** The number of values, nulls included, in a data page; 0 for a page of another type. */
  static int valueCount(PageHeader header) {
    DataPageHeaderV2 version2 = header.getData_page_header_v2();
    if (version2 != null) {
      return version2.getNum_values();
    }
    DataPageHeader version1 = header.getData_page_header();
    return version1 == null ? 0 : version1.getNum_values();
  }

  boolean hasNext() {
    return valuesLeft > 0;
  }

  PageHeader next() throws IOException {
    if (!hasNext()) {
      throw new EOFException("a column has fewer values than there are rows");
    }
    PageHeader header = readHeader();
    var dictionary = header.getDictionary_page_header();
    int entries = dictionary == null ? valueCount(header) : dictionary.getNum_values();
    if (header.getUncompressed_page_size() > MAX_PAGE_BYTES || entries > MAX_PAGE_VALUES) {
      throw new IOException("it has a page of over 256 MiB or 16 million values");
    }
    valuesLeft -= valueCount(header);
    if ((entries | header.getCompressed_page_size() | header.getUncompressed_page_size()) < 0
        || valuesLeft < 0) {
      throw new IOException("it is damaged: a page claims a size that its column cannot hold");
    }
    long bytes = header.getUncompressed_page_size() + (long) Integer.BYTES * entries;
    budget.take(bytes - pageBytes);
    // A dictionary stays in memory, while each data page replaces the one before.
    pageBytes = dictionary == null ? bytes : 0;
    return header;
  }

  private PageHeader readHeader() throws IOException {
    try {
      return Util.readPageHeader(input);
    } catch (IOException e) {
      throw new IOException("it is damaged: a page's header cannot be read", e);
    }
  }

  void skip(PageHeader header) {
    input.skipExactly(header.getCompressed_page_size());
  }

  /** Reads a page's body as it is stored. */
  byte[] read(PageHeader header) throws IOException {
    byte[] stored = input.readExactly(header.getCompressed_page_size());
    if (header.isSetCrc()) {
      CRC32 checksum = new CRC32();
      checksum.update(stored);
      if ((int) checksum.getValue() != header.getCrc()) {
        throw new IOException("a page does not match its checksum");
      }
    }
    return stored;
  }

  byte[] readDecompressed(PageHeader header) throws IOException {
    return decompress(header, read(header), 0);
  }

  /** Decompresses the part of a stored body that follows an uncompressed start. */
  byte[] decompress(PageHeader header, byte[] stored, int offset) throws IOException {
    DataPageHeaderV2 version2 = header.getData_page_header_v2();
    boolean compressed = version2 == null || version2.isIs_compressed();
    return Compression.decompress(
        compressed ? codec : CompressionCodecName.UNCOMPRESSED,
        stored,
        offset,
        header.getUncompressed_page_size() - offset);
  }
}
