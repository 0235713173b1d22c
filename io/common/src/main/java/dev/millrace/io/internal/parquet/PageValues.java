package dev.millrace.io.internal.parquet;

import static java.util.Objects.requireNonNull;

import dev.millrace.transforms.internal.value.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.function.UnaryOperator;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the non-null values of a column's pages. A dictionary's entry is decoded once, and is the
 * same object wherever it occurs.
 */
final class PageValues {
  private final ColumnDescriptor column;
  private final PrimitiveTypeName physical;
  private final UnaryOperator<Object> decode;
  private final Kind kind;
  private @Nullable Dictionary dictionary;
  private @Nullable Object[] entries = new Object[0];
  private Mode mode = Mode.PLAIN_TEXT;
  private ByteBuffer page = ByteBuffer.allocate(0);
  private @Nullable ValuesReader reader;
  private @Nullable RunDecoder ids;

  /** The two commonest plain columns are read without the library's wrappers around each value. */
  private enum Mode {
    PLAIN_TEXT,
    PLAIN_LONG,
    DICTIONARY,
    OTHER
  }

  PageValues(ColumnDescriptor column, UnaryOperator<Object> decode, Kind kind) {
    this.column = column;
    this.physical = column.getPrimitiveType().getPrimitiveTypeName();
    this.decode = decode;
    this.kind = kind;
  }

  void startDictionary(byte[] body, int size) throws IOException {
    DictionaryPage stored = new DictionaryPage(BytesInput.from(body), size, Encoding.PLAIN);
    dictionary = Encoding.PLAIN.initDictionary(column, stored);
    entries = new Object[size];
  }

  void startPage(Encoding encoding, byte[] body, int offset, int count) throws IOException {
    page = ByteBuffer.wrap(body, offset, body.length - offset).order(ByteOrder.LITTLE_ENDIAN);
    mode = modeOf(encoding);
    reader = null;
    ids = null;
    if (page.hasRemaining() && mode == Mode.DICTIONARY) {
      ids = new RunDecoder(body, offset + 1, page.remaining() - 1, body[offset]);
    } else if (page.hasRemaining() && mode == Mode.OTHER) {
      reader = encoding.getValuesReader(column, ValuesType.VALUES);
      reader.initFromPage(count, ByteBufferInputStream.wrap(page.slice()));
    }
  }

  Object next() {
    return switch (mode) {
      case PLAIN_TEXT -> nextText();
      case PLAIN_LONG -> decode.apply(page.getLong());
      case DICTIONARY -> entry(requireNonNull(ids).next());
      case OTHER -> decode.apply(nextStored(requireNonNull(reader)));
    };
  }

  void skip(int count) {
    if (mode == Mode.PLAIN_TEXT) {
      int position = page.position();
      for (int i = 0; i < count; i++) {
        position += Integer.BYTES + page.getInt(position);
      }
      page.position(position);
    } else if (mode == Mode.PLAIN_LONG) {
      page.position(page.position() + count * Long.BYTES);
    } else if (count > 0 && mode == Mode.DICTIONARY) {
      requireNonNull(ids).skip(count);
    } else if (count > 0) {
      requireNonNull(reader).skip(count);
    }
  }

  private Mode modeOf(Encoding encoding) {
    if (encoding != Encoding.PLAIN) {
      return encoding.usesDictionary() ? Mode.DICTIONARY : Mode.OTHER;
    }
    if (physical == PrimitiveTypeName.BINARY && kind == Kind.STRING) {
      return Mode.PLAIN_TEXT;
    }
    return physical == PrimitiveTypeName.INT64 ? Mode.PLAIN_LONG : Mode.OTHER;
  }

  private String nextText() {
    int length = page.getInt();
    int start = page.position();
    page.position(start + length);
    return new String(page.array(), start, length, StandardCharsets.UTF_8);
  }

  private Object nextStored(ValuesReader values) {
    return switch (physical) {
      case BOOLEAN -> Boolean.valueOf(values.readBoolean());
      case INT32 -> Integer.valueOf(values.readInteger());
      case INT64 -> Long.valueOf(values.readLong());
      case FLOAT -> Float.valueOf(values.readFloat());
      case DOUBLE -> Double.valueOf(values.readDouble());
      case INT96, BINARY, FIXED_LEN_BYTE_ARRAY -> values.readBytes();
    };
  }

  private Object entry(int id) {
    Object entry = entries[id];
    if (entry == null) {
      entry = decode.apply(storedEntry(requireNonNull(dictionary), id));
      entries[id] = entry;
    }
    return entry;
  }

  private Object storedEntry(Dictionary stored, int id) {
    return switch (physical) {
      case BOOLEAN -> Boolean.valueOf(stored.decodeToBoolean(id));
      case INT32 -> Integer.valueOf(stored.decodeToInt(id));
      case INT64 -> Long.valueOf(stored.decodeToLong(id));
      case FLOAT -> Float.valueOf(stored.decodeToFloat(id));
      case DOUBLE -> Double.valueOf(stored.decodeToDouble(id));
      case INT96, BINARY, FIXED_LEN_BYTE_ARRAY -> stored.decodeToBinary(id);
    };
  }
}
