package dev.millrace.testservers;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.jspecify.annotations.Nullable;

/** A real Kafka broker that is its own KRaft controller. */
final class KafkaHost implements Host {
  private final KafkaConfig config;
  private @Nullable KafkaRaftServer server;

  KafkaHost(Path folder, int port, int saslPort, int controllerPort) throws IOException {
    String clients =
        "PLAINTEXT://%1$s:%2$d,SASL_PLAINTEXT://%1$s:%3$d"
            .formatted(Server.LOOPBACK, port, saslPort);
    String controller = Server.LOOPBACK + ":" + controllerPort;
    Properties settings = new Properties();
    settings.setProperty("process.roles", "broker,controller");
    settings.setProperty("node.id", "1");
    settings.setProperty("controller.quorum.voters", "1@" + controller);
    settings.setProperty("controller.listener.names", "CONTROLLER");
    settings.setProperty("listeners", clients + ",CONTROLLER://" + controller);
    settings.setProperty("advertised.listeners", clients);
    settings.setProperty(
        "listener.security.protocol.map",
        "PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.setProperty("sasl.enabled.mechanisms", "PLAIN");
    settings.setProperty(
        "listener.name.sasl_plaintext.plain.sasl.jaas.config",
        "org.apache.kafka.common.security.plain.PlainLoginModule required user_%s=\"%s\";"
            .formatted(Servers.KAFKA_USER, Servers.KAFKA_PASSWORD));
    settings.setProperty("log.dirs", folder.resolve("data").toString());
    settings.setProperty("log.cleaner.dedupe.buffer.size", "8388608");
    settings.setProperty("group.initial.rebalance.delay.ms", "0");
    for (String one :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions")) {
      settings.setProperty(one, "1");
    }
    Path file = folder.resolve("server.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      settings.store(out, null);
    }
    StorageTool.execute(
        new String[] {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + file},
        System.err);
    config = KafkaConfig.fromProps(settings, false);
  }

  @Override
  public void start() {
    server = new KafkaRaftServer(config, Time.SYSTEM);
    server.startup();
  }

  @Override
  public void stop() {
    requireNonNull(server).shutdown();
    server.awaitShutdown();
  }
}
