package dev.millrace.io.kafka.internal;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The offsets of one partition from {@code start} up to, but without, {@code end}. */
record OffsetRange(String topic, int partition, long start, long end) implements Serializable {
  private static final Duration POLL = Duration.ofMillis(200);

  /** What each partition holds. An open transaction, and all that follows it, is left out. */
  static List<OffsetRange> held(Admin admin, TopicDescription topic) {
    List<TopicPartition> partitions =
        topic.partitions().stream()
            .map(info -> new TopicPartition(topic.name(), info.partition()))
            .toList();
    Map<TopicPartition, Long> starts = offsets(admin, partitions, OffsetSpec.earliest());
    Map<TopicPartition, Long> ends = offsets(admin, partitions, OffsetSpec.latest());
    return partitions.stream()
        .map(
            one ->
                new OffsetRange(
                    one.topic(),
                    one.partition(),
                    requireNonNull(starts.get(one)),
                    requireNonNull(ends.get(one))))
        .toList();
  }

  static Optional<TopicDescription> describe(Admin admin, String topic) {
    try {
      return Optional.ofNullable(
          Cluster.await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic));
    } catch (UnknownTopicOrPartitionException e) {
      return Optional.empty();
    }
  }

  long size() {
    return end - start;
  }

  OffsetRange between(long from, long to) {
    return new OffsetRange(topic, partition, from, to);
  }

  /** Compaction and transactions leave gaps, so the consumer's position tells when it is done. */
  void forEach(
      KafkaConsumer<byte[], byte[]> consumer,
      Duration timeout,
      Consumer<ConsumerRecord<byte[], byte[]>> action) {
    TopicPartition assigned = new TopicPartition(topic, partition);
    consumer.assign(List.of(assigned));
    consumer.seek(assigned, start);
    long position = start;
    long movedAt = System.nanoTime();
    while (position < end) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (record.offset() < end) {
          action.accept(record);
        }
      }
      if (consumer.position(assigned) > position) {
        position = consumer.position(assigned);
        movedAt = System.nanoTime();
      } else if (System.nanoTime() - movedAt > timeout.toNanos()) {
        throw new TimeoutException();
      }
    }
  }

  private static Map<TopicPartition, Long> offsets(
      Admin admin, List<TopicPartition> partitions, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    partitions.forEach(partition -> wanted.put(partition, which));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    Cluster.await(
            admin.listOffsets(wanted, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED)).all())
        .forEach((partition, found) -> offsets.put(partition, found.offset()));
    return offsets;
  }
}
