package dev.millrace.io.kafka.internal;

import dev.millrace.io.internal.serve.Target;

/** Serves each table as a compacted topic: a key's row as JSON, or a tombstone. */
public final class KafkaTarget implements Target {
  private static final long serialVersionUID = 1L;
  private static final String TABLE = "{table}";

  private final Cluster cluster;
  private final String topicForm;

  /**
   * The address's path names the topic, with {@code {table}} for a table's name. A path without it
   * is the topic of a single table, and a prefix for several.
   */
  public KafkaTarget(Cluster cluster, int tables) {
    this.cluster = cluster;
    String path = cluster.path();
    if (path.isEmpty()) {
      topicForm = TABLE;
    } else {
      topicForm = path.contains(TABLE) || tables == 1 ? path : path + "." + TABLE;
    }
    Cluster.checkTopic(topicForm.replace(TABLE, "table"));
  }

  @Override
  public String describe() {
    return "Kafka at " + cluster;
  }

  @Override
  public String placeOf(String table) {
    return describe() + ", topic " + topicForm.replace(TABLE, table);
  }

  @Override
  public Client client() {
    return new TopicClient(cluster, table -> topicForm.replace(TABLE, table.name()));
  }
}
