package dev.millrace.io.delta.internal.log;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * A commit that is being put together. Kernel's transactions cannot hide rows or add a column
 * without column mapping, so the actions are written here.
 */
public final class NewEntry {
  private final List<ObjectNode> actions = new ArrayList<>();
  private final long now = System.currentTimeMillis();

  /** Starts the commit, and returns its commitInfo for the caller to fill. */
  public ObjectNode info(String id) {
    return action("commitInfo")
        .put("timestamp", now)
        .put("engineInfo", "Millrace")
        .put("txnId", id);
  }

  public void protocol(TableFeatures features) {
    features.describe(action("protocol"));
  }

  public void metadata(TableMetadata metadata) {
    metadata.describe(action("metaData"));
  }

  public void transaction(String appId, long version) {
    action("txn").put("appId", appId).put("version", version).put("lastUpdated", now);
  }

  public void add(DataFile file, boolean dataChange) {
    file.describe(action("add"))
        .put("modificationTime", file.modificationTime())
        .put("dataChange", dataChange)
        .put("stats", file.stats());
  }

  public void remove(DataFile file, boolean dataChange) {
    file.describe(action("remove"))
        .put("deletionTimestamp", now)
        .put("dataChange", dataChange)
        .put("extendedFileMetadata", true);
  }

  /** Writes the commit atomically; false if another writer has taken the version. */
  public boolean commit(String table, long version) throws IOException {
    return Storage.putIfAbsent(
        LogFiles.commit(table, version),
        out -> {
          for (ObjectNode action : actions) {
            out.write((LogJson.text(action) + "\n").getBytes(StandardCharsets.UTF_8));
          }
        });
  }

  private ObjectNode action(String kind) {
    ObjectNode line = LogJson.object();
    actions.add(line);
    return line.putObject(kind);
  }
}
