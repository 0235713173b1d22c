package dev.millrace.testservers;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Fills and reads the {@link Servers} with their own plain clients. */
public final class Peers {
  private Peers() {}

  /** Returns the URL of a new, empty PostgreSQL schema. */
  public static String newPostgres() {
    String name = Servers.uniqueName();
    sql(Servers.postgresUrl("postgres"), "CREATE SCHEMA " + name);
    return Servers.postgresUrl("postgres") + "&currentSchema=" + name;
  }

  /** Runs statements, and returns the first one's rows, sorted, with a bar between values. */
  public static List<String> sql(String url, String statements) {
    List<String> rows = new ArrayList<>();
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      if (statement.execute(statements)) {
        try (ResultSet found = statement.getResultSet()) {
          while (found.next()) {
            List<String> values = new ArrayList<>();
            for (int i = 1; i <= found.getMetaData().getColumnCount(); i++) {
              values.add(String.valueOf(found.getString(i)));
            }
            rows.add(String.join("|", values));
          }
        }
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    Collections.sort(rows);
    return rows;
  }

  public static <T> T mongo(String database, Function<MongoDatabase, T> work) {
    try (MongoClient client = MongoClients.create(Servers.mongoUri(database))) {
      return work.apply(client.getDatabase(database));
    }
  }

  public static List<Document> documents(String database, String collection) {
    return mongo(database, found -> found.getCollection(collection).find().into(new ArrayList<>()));
  }

  public static <T> T kafka(Function<Admin, Future<T>> work) {
    try (Admin admin = Admin.create(kafkaSettings())) {
      return work.apply(admin).get();
    } catch (ExecutionException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  public static String newTopic(int partitions) {
    String topic = Servers.uniqueName();
    kafka(admin -> admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all());
    return topic;
  }

  public static String kafkaUrl(String topic) {
    return "kafka://" + Servers.kafka().address() + "/" + topic;
  }

  public static KafkaProducer<String, String> producer(Map<String, Object> more) {
    Map<String, Object> settings = kafkaSettings();
    settings.putAll(more);
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }

  /** Sends messages without keys. A single quote in them stands for a double one. */
  public static void send(String topic, int partition, @Nullable String... values) {
    try (KafkaProducer<String, String> producer = producer(Map.of())) {
      for (String value : values) {
        producer
            .send(
                new ProducerRecord<>(
                    topic, partition, null, value == null ? null : value.replace('\'', '"')))
            .get();
      }
    } catch (ExecutionException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The last value of each key that no tombstone has deleted. */
  public static Map<String, String> compacted(String topic) {
    Map<String, String> values = new TreeMap<>();
    try (KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(kafkaSettings(), new StringDeserializer(), new StringDeserializer())) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      while (ends.entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(message -> values.compute(message.key(), (key, before) -> message.value()));
      }
    }
    return values;
  }

  private static Map<String, Object> kafkaSettings() {
    return new HashMap<>(
        Map.of(
            "bootstrap.servers",
            Servers.kafka().address(),
            "fetch.max.wait.ms",
            20,
            "enable.metrics.push",
            false));
  }
}
