package dev.millrace.operations;

import static java.util.Objects.requireNonNullElse;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.rules.TemporaryFolder;

/** A webhook on loopback. Its URL is kept in a file, as a secret would be. */
final class Slack extends TemporaryFolder {
  static final String SECRET = "T0000/B0000/s3cr3tT0ken";

  /** Accepts the request, and never answers. */
  static final int SILENCE = 0;

  private final BlockingQueue<JsonNode> taken = new LinkedBlockingQueue<>();
  private final Queue<Integer> answers = new ConcurrentLinkedQueue<>();
  private HttpServer server;
  private Path file;

  @Override
  protected void before() throws Throwable {
    super.before();
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/" + SECRET,
        exchange -> {
          JsonNode body = new ObjectMapper().readTree(exchange.getRequestBody());
          int status = requireNonNullElse(answers.poll(), 200);
          if (status == 200) {
            taken.add(body);
          }
          if (status != SILENCE) {
            exchange.sendResponseHeaders(status, -1);
            exchange.close();
          }
        });
    server.start();
    file = Files.writeString(getRoot().toPath().resolve("url"), url() + "\n");
  }

  @Override
  protected void after() {
    server.stop(0);
    super.after();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/" + SECRET;
  }

  String flag() {
    return "--alertWebhook={file:" + file + "}";
  }

  /** Gives these answers to the next requests, and takes none of them. */
  void refuseWith(Integer... statuses) {
    answers.addAll(List.of(statuses));
  }

  /** Waits for the next message. The limit is only there so that a test cannot hang. */
  String next() throws InterruptedException {
    JsonNode message = taken.poll(2, TimeUnit.MINUTES);
    assertEquals("false", message.path("mrkdwn").toString());
    return message.path("text").textValue();
  }

  /** The one message since the last look. */
  String only() throws InterruptedException {
    assertThat(taken, hasSize(1));
    return next();
  }

  void heardNothing() {
    assertThat(taken, empty());
  }
}
