package dev.millrace.scenarios;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;

/** On each engine, since each brings its own versions of the libraries that the client needs. */
public class LineageScenario {
  @Rule public final Lake lake = new Lake();

  @Test
  public void aBatchIsOneRunWithItsDatasetsColumnsAndCounts() throws IOException {
    List<JsonNode> events = new CopyOnWriteArrayList<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/api/v1/lineage",
        exchange -> {
          events.add(new ObjectMapper().readTree(exchange.getRequestBody()));
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
    lake.write("in/a.csv", "id,seq", "a,1", "a,2", "b,1");
    try {
      String url = "--openLineageUrl=http://127.0.0.1:" + server.getAddress().getPort() + "/";
      lake.run(
              "apply-changes",
              url,
              "--input=" + lake.path("in"),
              "--table=t",
              "--keys=id",
              "--sequenceBy=seq")
          .succeeds();
    } finally {
      server.stop(0);
    }

    assertEquals(
        List.of("START", "COMPLETE"), events.stream().map(e -> text(e, "/eventType")).toList());
    JsonNode end = events.get(1);
    assertEquals(text(events.get(0), "/run/runId"), text(end, "/run/runId"));
    assertEquals("millrace apply-changes.t", text(end, "/job/namespace", "/job/name"));
    assertEquals(
        "file " + lake.path("in") + " 3",
        text(end.at("/inputs/0"), "/namespace", "/name", "/inputFacets/inputStatistics/rowCount"));
    assertEquals(List.of("id", "seq"), end.at("/inputs/0/facets/schema").findValuesAsText("name"));
    assertEquals(
        lake.folder().resolve("t_current") + " 2 seq BIGINT",
        text(
            end.at("/outputs/1"),
            "/name",
            "/outputFacets/outputStatistics/rowCount",
            "/facets/schema/fields/1/name",
            "/facets/schema/fields/1/type"));
  }

  private static String text(JsonNode event, String... paths) {
    return String.join(" ", Stream.of(paths).map(path -> event.at(path).asText()).toList());
  }
}
