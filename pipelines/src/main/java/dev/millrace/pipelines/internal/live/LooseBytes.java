package dev.millrace.pipelines.internal.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.io.internal.coerce.LooseValues;
import dev.millrace.transforms.internal.pack.ByteSink;
import dev.millrace.transforms.internal.pack.ByteSource;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes {@link LooseValues} as bytes, and reads them back with the types that they had. */
final class LooseBytes {
  private static final Form[] FORMS = Form.values();

  private enum Form {
    NULL,
    TEXT,
    BOOLEAN,
    LONG,
    DOUBLE,
    DECIMAL,
    BINARY,
    DATE,
    LOCAL_TIMESTAMP,
    INSTANT,
    LIST,
    MAP
  }

  private LooseBytes() {}

  static byte[] encode(Map<String, @Nullable Object> row) {
    ByteSink out = new ByteSink();
    write(out, row);
    return out.toByteArray();
  }

  static Map<String, @Nullable Object> decode(byte[] bytes) {
    return readMap(new ByteSource(bytes, 1));
  }

  private static void write(ByteSink out, @Nullable Object value) {
    if (value == null) {
      out.writeByte(Form.NULL.ordinal());
    } else if (value instanceof Long number) {
      out.writeByte(Form.LONG.ordinal());
      out.writeLong(number);
    } else if (value instanceof byte[] bytes) {
      out.writeByte(Form.BINARY.ordinal());
      out.writeSized(bytes);
    } else if (value instanceof List<?> items) {
      out.writeByte(Form.LIST.ordinal());
      out.writeVarLong(items.size());
      items.forEach(item -> write(out, item));
    } else if (value instanceof Map<?, ?> entries) {
      out.writeByte(Form.MAP.ordinal());
      out.writeVarLong(entries.size());
      entries.forEach(
          (name, item) -> {
            out.writeSized(name.toString().getBytes(UTF_8));
            write(out, item);
          });
    } else {
      out.writeByte(formOfText(value).ordinal());
      out.writeSized(value.toString().getBytes(UTF_8));
    }
  }

  private static Form formOfText(Object value) {
    if (value instanceof Boolean) {
      return Form.BOOLEAN;
    } else if (value instanceof Number) {
      return value instanceof Double ? Form.DOUBLE : Form.DECIMAL;
    } else if (value instanceof LocalDate) {
      return Form.DATE;
    } else if (value instanceof LocalDateTime) {
      return Form.LOCAL_TIMESTAMP;
    }
    return value instanceof Instant ? Form.INSTANT : Form.TEXT;
  }

  private static @Nullable Object read(ByteSource in) {
    return switch (FORMS[in.readByte()]) {
      case NULL -> null;
      case TEXT -> in.readSizedText();
      case BOOLEAN -> Boolean.valueOf(in.readSizedText());
      case LONG -> Long.valueOf(in.readLong());
      case DOUBLE -> Double.valueOf(in.readSizedText());
      case DECIMAL -> new BigDecimal(in.readSizedText());
      case BINARY -> in.readSized();
      case DATE -> LocalDate.parse(in.readSizedText());
      case LOCAL_TIMESTAMP -> LocalDateTime.parse(in.readSizedText());
      case INSTANT -> Instant.parse(in.readSizedText());
      case LIST -> {
        List<@Nullable Object> items = new ArrayList<>();
        for (int left = in.readVarInt(); left > 0; left--) {
          items.add(read(in));
        }
        yield items;
      }
      case MAP -> readMap(in);
    };
  }

  private static Map<String, @Nullable Object> readMap(ByteSource in) {
    Map<String, @Nullable Object> entries = new LinkedHashMap<>();
    for (int left = in.readVarInt(); left > 0; left--) {
      entries.put(in.readSizedText(), read(in));
    }
    return entries;
  }
}
