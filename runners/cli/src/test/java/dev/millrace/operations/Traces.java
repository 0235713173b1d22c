package dev.millrace.operations;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.io.internal.parquet.ParquetFile;
import dev.millrace.io.internal.parquet.RowGroup;
import dev.millrace.transforms.internal.value.JsonText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema;

/** Searches every byte of every file, and every value of those that are Parquet, in any case. */
final class Traces {
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{8,}");

  private Traces() {}

  /** Returns "value in file" for each hit. */
  static List<String> of(List<String> values, Path... folders) throws IOException {
    List<String> found = new ArrayList<>();
    for (Path folder : folders) {
      try (Stream<Path> paths = Files.walk(folder)) {
        for (Path file : paths.filter(Files::isRegularFile).toList()) {
          String text = (folder.relativize(file) + " " + decode(file)).toLowerCase(Locale.ROOT);
          for (String value : values) {
            if (text.contains(value.toLowerCase(Locale.ROOT))) {
              found.add(value + " in " + folder.getParent().relativize(file));
            }
          }
        }
      }
    }
    return found;
  }

  private static String decode(Path file) throws IOException {
    StringBuilder text = new StringBuilder(new String(Files.readAllBytes(file), UTF_8));
    if (text.indexOf("PAR1") == 0 && text.toString().endsWith("PAR1")) {
      try (ParquetFile parquet = ParquetFile.open(file.toString())) {
        Schema schema = parquet.schema();
        for (RowGroup group : parquet.rowGroups()) {
          parquet.forEach(group, schema, (row, index) -> text.append(JsonText.of(schema, row)));
        }
      }
    }
    for (MatchResult run : BASE64.matcher(text.toString()).results().toList()) {
      String whole = run.group().substring(0, run.group().length() / 4 * 4);
      text.append(new String(Base64.getDecoder().decode(whole), UTF_8));
    }
    return text.toString();
  }
}
