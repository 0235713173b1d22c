package dev.millrace.io.delta.internal.log;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/** A table's metaData action. */
public record TableMetadata(
    String id,
    @Nullable String name,
    @Nullable String description,
    String schemaJson,
    List<String> partitionColumns,
    Map<String, String> properties,
    @Nullable Long createdTime)
    implements Serializable {

  static final String DELETION_VECTORS = "delta.enableDeletionVectors";
  static final String CHANGE_FEED = "delta.enableChangeDataFeed";

  /** Holds a JSON array of column names. */
  private static final String CLUSTERED_BY = "millrace.clusteredBy";

  /** The metadata of a table that does not exist yet, and has no columns. */
  public static TableMetadata fresh(boolean deletionVectors) {
    return new TableMetadata(
        UUID.randomUUID().toString(),
        null,
        null,
        SchemaJson.of(Schema.of()),
        List.of(),
        deletionVectors ? Map.of(DELETION_VECTORS, "true") : Map.of(),
        System.currentTimeMillis());
  }

  public TableMetadata with(String schema, List<String> partitionedBy, List<String> clusteredBy) {
    Map<String, String> changed = new TreeMap<>(properties);
    changed.remove(CLUSTERED_BY);
    if (!clusteredBy.isEmpty()) {
      changed.put(CLUSTERED_BY, LogJson.text(LogJson.array(clusteredBy)));
    }
    return new TableMetadata(id, name, description, schema, partitionedBy, changed, createdTime);
  }

  public List<String> clusterColumns() {
    return LogJson.texts(LogJson.parse(properties.getOrDefault(CLUSTERED_BY, "[]")));
  }

  public boolean hasDeletionVectors() {
    return isOn(DELETION_VECTORS);
  }

  public boolean hasChangeFeed() {
    return isOn(CHANGE_FEED);
  }

  /** One of none, name and id. */
  public String columnMapping() {
    return properties.getOrDefault("delta.columnMapping.mode", "none").toLowerCase(Locale.ROOT);
  }

  public boolean isOn(String property) {
    return Boolean.parseBoolean(properties.get(property));
  }

  void describe(ObjectNode action) {
    action.put("id", id);
    if (name != null) {
      action.put("name", name);
    }
    if (description != null) {
      action.put("description", description);
    }
    action.putObject("format").put("provider", "parquet").putObject("options");
    action.put("schemaString", schemaJson).set("partitionColumns", LogJson.array(partitionColumns));
    ObjectNode configuration = action.putObject("configuration");
    properties.forEach(configuration::put);
    if (createdTime != null) {
      action.put("createdTime", createdTime);
    }
  }
}
