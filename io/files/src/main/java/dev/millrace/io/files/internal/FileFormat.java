package dev.millrace.io.files.internal;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.UsageException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The forms that a file can have. */
public enum FileFormat {
  /** To be found from the extension and the content. */
  AUTO,
  CSV,
  TSV,
  JSON,
  DEBEZIUM,
  PARQUET;

  private static final Pattern EXTENSION =
      Pattern.compile("\\.(\\w+?)(?:\\.(?:gz|gzip|zst|zstd))?$");

  public static FileFormat named(@Nullable String name) {
    FileFormat format = name == null ? AUTO : find(name);
    if (format == null) {
      throw new UsageException(
          "Cannot read files as \"%s\": --format takes csv, tsv, json, jsonl, debezium or parquet."
              .formatted(name));
    }
    return format;
  }

  static FileFormat ofExtension(String path) {
    Matcher extension = EXTENSION.matcher(Storage.name(path).toLowerCase(Locale.ROOT));
    return extension.find() ? requireNonNullElse(find(extension.group(1)), AUTO) : AUTO;
  }

  private static @Nullable FileFormat find(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "auto" -> AUTO;
      case "csv" -> CSV;
      case "tsv" -> TSV;
      case "json", "jsonl", "ndjson" -> JSON;
      case "debezium" -> DEBEZIUM;
      case "parquet" -> PARQUET;
      default -> null;
    };
  }
}
