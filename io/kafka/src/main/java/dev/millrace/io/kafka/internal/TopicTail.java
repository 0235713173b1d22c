package dev.millrace.io.kafka.internal;

import dev.millrace.io.internal.source.Stamp;
import dev.millrace.transforms.internal.pack.Output;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.beam.sdk.schemas.Schema;

/** Follows a topic on connections that stay open, with the marks of its {@link KafkaSource}. */
public final class TopicTail implements AutoCloseable {
  /** Bounds the memory that a backlog takes. */
  private static final long MOST_PER_PARTITION = 20_000;

  private final KafkaSource source;
  private final TopicReader reader;
  private final Schema columns;
  private final Clients clients;

  TopicTail(KafkaSource source, TopicReader reader, Schema columns) {
    this.source = source;
    this.reader = reader;
    this.columns = columns;
    clients = new Clients(reader.cluster());
  }

  /**
   * Reads what follows the marks. Rows go to the first output, and the messages that give none to
   * the second.
   *
   * @return the marks that change; none if nothing is new
   */
  public Map<String, String> read(
      Map<String, String> marks, Stamp stamp, Output out, Consumer<String> warn) {
    KafkaSource.Unread unread = source.unread(clients, marks, MOST_PER_PARTITION, warn);
    unread.ranges().forEach(range -> reader.read(clients, range, columns, stamp, out));
    return unread.marks();
  }

  @Override
  public void close() {
    clients.close();
  }
}
