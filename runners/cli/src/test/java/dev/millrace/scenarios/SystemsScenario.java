package dev.millrace.scenarios;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.millrace.testservers.Peers;
import dev.millrace.testservers.Servers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;

/** Kafka in; Delta, PostgreSQL and MongoDB out. */
public class SystemsScenario {
  private static final String TABLE = "product_taxonomy_current";
  private static final List<String> COLUMNS =
      List.of("product_id", "name", "parent_id", "status", "category_level", "category_path");
  private static final String QUERY = "SELECT " + String.join(", ", COLUMNS) + " FROM " + TABLE;
  private static final String PASSWORD = "s3cret-hunter2";

  @Rule public final Lake lake = new Lake();

  private final String admin = Peers.newPostgres();
  private final String name = Servers.uniqueName();

  @Test
  public void taxonomyGoesFromKafkaToThreeStoresThatAgreeAlsoAfterAServerStopsInMidRun()
      throws Exception {
    String topic = Peers.newTopic(2);
    Peers.sql(admin, "CREATE ROLE %s LOGIN SUPERUSER PASSWORD '%s'".formatted(name, PASSWORD));
    String url = admin.replace("user=postgres", "user=" + name + "&password=" + PASSWORD);
    Function<String, Cli.Result> run =
        patience ->
            lake.run(
                "taxonomy",
                "--input=" + Peers.kafkaUrl(topic),
                "--postgresUrl=" + url,
                "--mongoUri=" + Servers.mongoUri(name),
                "--retryFor=" + patience);
    Peers.send(topic, 0, product("1", "Zoo", null, 1), product("1", "Home", null, 1));
    Peers.send(topic, 1, product("2", "Kitchen", "1", 1), product("3", "Pans", "2", 1));

    Cli.Result first =
        stoppingPostgres(() -> run.apply("1ms"), () -> {}, "CREATE TABLE " + TABLE + " ()");
    first.fails(1, "Cannot serve " + TABLE + " to PostgreSQL at jdbc:postgresql://127.0.0.1:");
    assertEquals(3, mongoRows().size());
    assertThat(run.apply("1m").succeeds().out(), containsString("nothing new"));
    assertAllHold("3|Pans|2|ACTIVE|3|Home > Kitchen > Pans");

    Peers.send(topic, 0, product("1", "House", null, 2));
    stoppingPostgres(
            () -> run.apply("1m"),
            Servers.postgres()::start,
            "LOCK TABLE " + TABLE + " IN SHARE MODE")
        .succeeds();
    assertAllHold("3|Pans|2|ACTIVE|3|House > Kitchen > Pans");

    assertThat(first.err(), containsString("can see a password on the command line"));
    assertThat(
        first.out() + first.err() + lake.rows("SELECT * FROM processing_log"),
        not(containsString(PASSWORD)));
    try (Stream<Path> files = Files.walk(lake.folder())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertFalse(
            file.toString(), new String(Files.readAllBytes(file), UTF_8).contains(PASSWORD));
      }
    }
  }

  @Test
  public void aLiveTableIsMirroredWithItsDeletes() {
    Peers.sql(admin, "CREATE TABLE source AS SELECT id, 'v' AS v FROM generate_series(1, 3) id");
    String[] flags = {"--input=" + admin, "--inputTable=source", "--table=t", "--keys=id"};
    lake.run("apply-changes", flags).succeeds();
    Peers.sql(admin, "DELETE FROM source WHERE id = 2");

    assertThat(lake.run("apply-changes", flags).succeeds().out(), containsString("1 row read"));

    assertEquals(List.of("1|v", "3|v"), lake.rows("SELECT id, v FROM t_current ORDER BY id"));
  }

  /** Holds the run up with a lock that it needs, stops the server, and then goes on as told. */
  private Cli.Result stoppingPostgres(Supplier<Cli.Result> run, Runnable then, String lock)
      throws Exception {
    try (Connection blocker = DriverManager.getConnection(admin);
        Statement statement = blocker.createStatement()) {
      blocker.setAutoCommit(false);
      statement.execute(lock);
      CompletableFuture<Cli.Result> result = CompletableFuture.supplyAsync(run);
      while (!result.isDone()
          && Peers.sql(admin, "SELECT 1 FROM pg_locks WHERE NOT granted").isEmpty()) {
        Thread.sleep(200);
      }
      assertFalse(String.valueOf(result.getNow(null)), result.isDone());
      Servers.postgres().stop();
      then.run();
      return result.get();
    } finally {
      Servers.postgres().start();
    }
  }

  private void assertAllHold(String row) {
    List<String> rows = lake.rows(QUERY + " ORDER BY product_id");
    assertThat(rows, hasItem(row));
    assertEquals(rows, Peers.sql(admin, QUERY));
    assertEquals(rows, mongoRows());
  }

  private List<String> mongoRows() {
    return Peers.documents(name, TABLE).stream()
        .map(
            document ->
                COLUMNS.stream()
                    .map(column -> String.valueOf(document.get(column)))
                    .collect(joining("|")))
        .sorted()
        .toList();
  }

  private static String product(String id, String name, String parent, int day) {
    return "{'product_id':'%s','name':'%s','parent_id':%s,'effective_date':'2025-03-0%d'}"
        .formatted(id, name, parent, day);
  }
}
