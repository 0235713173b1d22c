package dev.millrace.pipelines.internal.taxonomy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Types;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** The published contract of a drop, from which its rows are checked and normalised. */
record TaxonomyContract(String title, String description, List<Column> columns)
    implements Serializable {
  private static final String RESOURCE = "/contracts/product_taxonomy.json";

  /**
   * The rules of one column.
   *
   * @param values if given, the only values allowed, each with its synonyms
   * @param otherwise what stands for a missing value
   * @param reason the code under which a row is quarantined if it is left without a value here
   */
  record Column(
      String name,
      String description,
      boolean required,
      boolean upperCase,
      boolean date,
      @Nullable Map<String, List<String>> values,
      @Nullable String otherwise,
      @Nullable String reason)
      implements Serializable {

    /** Returns the text as it is stored, or null if there is none or it is not allowed. */
    @Nullable String normalise(@Nullable String raw) {
      if (raw == null || raw.isBlank()) {
        return otherwise;
      }
      String text = upperCase ? raw.strip().toUpperCase(Locale.ROOT) : raw.strip();
      if (values == null || values.containsKey(text)) {
        return text;
      }
      for (Map.Entry<String, List<String>> value : values.entrySet()) {
        if (value.getValue().contains(text)) {
          return value.getKey();
        }
      }
      return null;
    }
  }

  static TaxonomyContract load() {
    try (InputStream file = TaxonomyContract.class.getResourceAsStream(RESOURCE)) {
      return new ObjectMapper().readValue(file, TaxonomyContract.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Bronze keeps even the date as text, so that a wrong one is not taken for a missing one. */
  Schema inputSchema() {
    return Columns.of(
        columns.stream().map(column -> Field.nullable(column.name(), FieldType.STRING)).toList());
  }

  Schema schema() {
    return Columns.of(
        columns.stream()
            .map(
                column ->
                    Field.nullable(column.name(), column.date() ? Types.DATE : FieldType.STRING))
            .toList());
  }

  List<String> required() {
    return columns.stream().filter(Column::required).map(Column::name).toList();
  }
}
