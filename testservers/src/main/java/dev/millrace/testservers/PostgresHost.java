package dev.millrace.testservers;

import static java.util.Objects.requireNonNull;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A real PostgreSQL. The user postgres needs no password, and every other user does. */
final class PostgresHost implements Host {
  private final Path folder;
  private final int port;
  private @Nullable EmbeddedPostgres server;

  PostgresHost(Path folder, int port) {
    this.folder = folder;
    this.port = port;
  }

  @Override
  public void start() throws IOException {
    Path access =
        Files.write(
            folder.resolve("access.conf"),
            List.of("host all postgres samehost trust", "host all all samehost scram-sha-256"));
    server =
        EmbeddedPostgres.builder()
            .setPort(port)
            .setDataDirectory(folder.resolve("data"))
            .setCleanDataDirectory(false)
            .setServerConfig("listen_addresses", Server.LOOPBACK)
            .setServerConfig("hba_file", access.toString())
            .setServerConfig("fsync", "on")
            .setServerConfig("synchronous_commit", "on")
            .setPGStartupWait(Duration.ofMinutes(2))
            .start();
  }

  @Override
  public void stop() throws IOException {
    requireNonNull(server).close();
  }
}
