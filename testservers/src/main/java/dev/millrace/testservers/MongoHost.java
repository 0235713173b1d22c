package dev.millrace.testservers;

import static java.util.Objects.requireNonNull;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import org.jspecify.annotations.Nullable;

/** MongoDB's wire protocol over data in memory. */
final class MongoHost implements Host {
  private final int port;
  private final MemoryBackend data =
      new MemoryBackend() {
        @Override
        public void close() {
          // The data is to outlive a stop.
        }
      };
  private @Nullable MongoServer server;

  MongoHost(int port) {
    this.port = port;
    data.version(ServerVersion.MONGO_5_0);
  }

  @Override
  public void start() {
    server = new MongoServer(data);
    server.bind(Server.LOOPBACK, port);
  }

  @Override
  public void stop() {
    requireNonNull(server).shutdownNow();
  }
}
