package dev.millrace.io.kafka.internal;

import dev.millrace.io.internal.remote.Backoff;
import dev.millrace.io.internal.remote.Outage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;

/** The three clients of a cluster, each made when it is first needed. */
final class Clients implements AutoCloseable {
  private final Cluster cluster;
  private @Nullable Admin admin;
  private @Nullable KafkaProducer<byte[], byte[]> producer;
  private @Nullable KafkaConsumer<byte[], byte[]> consumer;

  Clients(Cluster cluster) {
    this.cluster = cluster;
  }

  Admin admin() {
    if (admin == null) {
      admin = cluster.admin();
    }
    return admin;
  }

  void forEach(OffsetRange range, Consumer<ConsumerRecord<byte[], byte[]>> action) {
    if (consumer == null) {
      consumer = cluster.consumer();
    }
    range.forEach(consumer, cluster.timeout(), action);
  }

  /** Returns once the brokers have every message. */
  void send(List<ProducerRecord<byte[], byte[]>> messages) {
    if (producer == null) {
      producer = cluster.producer();
    }
    List<Future<?>> results = new ArrayList<>();
    for (ProducerRecord<byte[], byte[]> message : messages) {
      Future<?> result = producer.send(message);
      if (result.isDone()) {
        // Without brokers, each send would wait for them in turn.
        Cluster.await(result);
      }
      results.add(result);
    }
    producer.flush();
    results.forEach(Cluster::await);
  }

  /** Creates a compacted topic with the brokers' defaults, unless there is one of that name. */
  TopicDescription topic(String name, Optional<Integer> partitions) {
    Optional<TopicDescription> found = OffsetRange.describe(admin(), name);
    if (found.isEmpty()) {
      try {
        NewTopic topic =
            new NewTopic(name, partitions, Optional.empty())
                .configs(Map.of("cleanup.policy", "compact"));
        Cluster.await(admin().createTopics(List.of(topic)).all());
      } catch (TopicExistsException e) {
        // Another job was faster.
      }
      found =
          new Backoff(cluster.timeout())
              .call(
                  () ->
                      Optional.of(
                          OffsetRange.describe(admin(), name)
                              .orElseThrow(
                                  () -> new Outage("the topic " + name + " is not ready"))));
    }
    return found.get();
  }

  /** They can be used again afterwards. */
  @Override
  public void close() {
    if (admin != null) {
      admin.close(Duration.ZERO);
      admin = null;
    }
    if (producer != null) {
      producer.close(Duration.ZERO);
      producer = null;
    }
    if (consumer != null) {
      consumer.close(Duration.ZERO);
      consumer = null;
    }
  }
}
