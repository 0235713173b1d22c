package dev.millrace.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import dev.millrace.scenarios.RunningStream;
import dev.millrace.testservers.Peers;
import dev.millrace.testservers.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.Rule;
import org.junit.Test;

/** Masking and erasure in exports, PostgreSQL, MongoDB and Kafka. */
public class PrivateCopiesTest {
  private static final String SECRET = "a secret for the tests alone";

  @Rule public final Lake lake = new Lake();

  private final String name = Servers.uniqueName();

  @Test
  public void tokensReplaceWhatWasServedInTheClearAndAnErasureReachesEveryTarget()
      throws Exception {
    String postgres = Peers.newPostgres();
    String[] targets = {
      "--postgresUrl=" + postgres,
      "--mongoUri=" + Servers.mongoUri(name),
      "--kafkaOutput=" + Peers.kafkaUrl(name)
    };
    String[] flags =
        with(
            targets,
            "--input=" + lake.path("in"),
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq",
            "--schema=id BIGINT",
            "--serveTables=t_current,t_history");
    lake.write(
        "in/1.csv",
        "id,email,city,seq",
        "918273645,zqxwz@example.com,Zqxwzburg,1",
        "1,ann@example.com,Lyon,1",
        "2,,Nice,1");
    lake.run("apply-changes", flags).succeeds();
    assertThat(served(postgres), everyItem(containsString("ann@example.com")));

    lake.run(
            "apply-changes",
            with(flags, "--maskColumns=id,Email", secret("an earlier secret of the tests")))
        .succeeds();
    lake.write("in/2.csv", "id,email,city,seq", "1,ann@example.com,Metz,2");
    String[] masked = with(flags, "--maskColumns=id,Email", secret(SECRET));
    lake.run("apply-changes", masked).succeeds();
    assertEquals(
        Stream.of(
                token("918273645") + "|" + token("zqxwz@example.com"),
                token("1") + "|" + token("ann@example.com"),
                token("2") + "|null")
            .sorted()
            .toList(),
        Peers.sql(postgres, "SELECT id, email FROM t_current"));
    assertThat(
        served(postgres),
        everyItem(
            allOf(
                containsString(token("ann@example.com")),
                not(containsString("@")),
                not(containsString("918273645")))));
    lake.write("in/3.csv", "id,email,city,seq", "2,,Pau,3");
    assertThat(
        lake.run("apply-changes", masked).succeeds().out(),
        matchesPattern("(?s).*t_current to PostgreSQL[^\n]*: 1 change\\..*"));
    lake.run("apply-changes", flags).fails(2, "is masked, and --maskColumns is missing");

    assertErasedOnceEachTargetIsReached(postgres, targets);
    lake.run("apply-changes", with(flags, "--maskColumns=")).succeeds();
    assertThat(served(postgres), everyItem(containsString("ann@example.com")));
  }

  private void assertErasedOnceEachTargetIsReached(String postgres, String[] targets)
      throws Exception {
    String[] forget = {
      "forget", lake.flag(), "--pipeline=apply-changes", "--key=918273645", "--retryFor=1ms"
    };
    Servers.postgres().stop();
    try {
      Cli.millrace(with(forget, targets[0], targets[1]))
          .fails(
              1,
              "topic "
                  + name
                  + ".t_history may still hold an erased key. Run forget again with its address")
          .fails(1, "Cannot serve t_current, t_history to PostgreSQL");
    } finally {
      Servers.postgres().start();
    }
    assertEquals(List.of(), Traces.of(List.of("zqxwz", "918273645", SECRET), lake.folder()));
    assertThat(served(postgres).get(0), containsString("Zqxwzburg"));

    Cli.millrace(with(forget, targets[0], targets[2])).succeeds();
    assertThat(
        served(postgres),
        everyItem(
            allOf(
                not(containsString("Zqxwzburg")),
                not(containsString(token("918273645"))),
                containsString(token("ann@example.com")))));
  }

  @Test
  public void aStreamServesTokensAndKeepsAnErasedCustomerOut() throws Exception {
    String topic = Peers.newTopic(1);
    String postgres = Peers.newPostgres();
    String[] flags = {
      "--input=" + Peers.kafkaUrl(topic),
      "--postgresUrl=" + postgres,
      "--maskColumns=customer_id",
      secret(SECRET)
    };
    Peers.send(topic, 0, payment("t1", "ann"));
    try (RunningStream stream = new RunningStream(lake, flags)) {
      stream.awaitRows(1);
      Peers.send(topic, 0, payment("zqxwz-t", "zqxwz"));
      stream.awaitRows(2);
      Cli.millrace("forget", lake.flag(), "--pipeline=upi", "--key=zqxwz")
          .fails(1, "Another run of upi is at work");
    }
    String[] forget = {"forget", lake.flag(), "--pipeline=upi", "--key=zqxwz", flags[1]};
    Cli.millrace(forget).succeeds();

    Peers.send(topic, 0, payment("t2", "bo"));
    try (RunningStream stream = new RunningStream(lake, flags)) {
      stream.awaitRows(1);
      Peers.send(
          topic, 0, payment("zqxwz-u", "zqxwz"), "{'customer_id':'zqxwz", payment("t3", "ann"));
      stream.awaitRows(2);
      assertThat(stream.stop().succeeds().out(), containsString("rows of erased keys, dropped: 2"));
    }

    assertEquals(List.of(), Traces.of(List.of("zqxwz"), lake.folder()));
    assertEquals(
        List.of("t1|" + token("ann"), "t2|" + token("bo"), "t3|" + token("ann")),
        Peers.sql(postgres, "SELECT transaction_id, customer_id FROM upi_transactions"));
  }

  @Test
  public void exportsMaskTheColumnsThatEmbedAValueAndWrongFlagsExportNothing() throws Exception {
    lake.write(
        "in/1.csv",
        "name,email,date_of_birth,mobile_no",
        "Ann Zqxwz,ann@example.com,1990-01-02,12345678",
        "Bo Ray,bo@example.com,1990-01-02,12345678");
    String[] flags = {
      "--input=" + lake.path("in"),
      "--export=" + lake.path("out"),
      "--parquetOutput=" + lake.path("out")
    };
    lake.run("membership", with(flags, "--maskColumns=surname", secret(SECRET)))
        .fails(2, "Cannot mask \"surname\": no result table has that column");
    lake.run("membership", with(flags, "--maskColumns=email", secret("short")))
        .fails(2, "is too short");
    lake.run("membership", with(flags, "--maskColumns=email", "--maskSecret={env:MILLRACE_UNSET}"))
        .fails(2, "MILLRACE_UNSET is not set");
    Cli.Result spelled =
        lake.run("membership", with(flags, "--maskColumns=email", "--maskSecret=" + SECRET));
    assertThat(
        spelled.fails(2, "does not take the secret itself").err(), not(containsString(SECRET)));
    assertFalse(Files.exists(lake.path("out")));

    lake.run("membership", with(flags, "--maskColumns=last_name,above_18", secret(SECRET)))
        .succeeds();

    assertEquals(List.of(), Traces.of(List.of("zqxwz"), lake.path("out")));
    assertThat(Traces.of(List.of(token("Zqxwz"), token("true")), lake.path("out")), hasSize(6));
    assertEquals("Zqxwz", lake.value("SELECT max(last_name) FROM silver_applications"));

    String[] forget = {"forget", lake.flag(), "--pipeline=membership", "--key=bo@example.com"};
    Files.delete(lake.path("secret"));
    Cli.millrace(forget).fails(1, "Cannot read the masking secret file");
    Cli.millrace(with(forget, "--retireCopy=elsewhere")).fails(2, "no copy is there");
    secret(SECRET);
    assertThat(
        Cli.millrace(with(forget, "--retireCopy=silver_")).succeeds().out(),
        containsString("Given up"));
    assertThat(
        Traces.of(List.of("zqxwz", "bo@example.com"), lake.path("out")),
        contains(containsString("bo@example.com in out/silver_")));
  }

  /** All that each target has of each table, as text. */
  private List<String> served(String postgres) {
    List<String> copies = new ArrayList<>();
    for (String table : List.of("t_current", "t_history")) {
      copies.add(Peers.sql(postgres, "SELECT * FROM " + table).toString());
      copies.add(Peers.documents(name, table).toString());
      copies.add(Peers.compacted(name + "." + table).toString());
    }
    return copies;
  }

  private String secret(String secret) throws IOException {
    return "--maskSecret={file:" + lake.write("secret", secret) + "}";
  }

  private static String token(String value) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(SECRET.getBytes(UTF_8), "HmacSHA256"));
    return HexFormat.of().formatHex(mac.doFinal(value.getBytes(UTF_8))).substring(0, 32);
  }

  private static String payment(String id, String customer) {
    return "{'transaction_id':'%s','customer_id':'%s','transaction_timestamp':'2025-03-16T10:00:00Z','transaction_amount':5,'status':'SUCCESS','merchant_id':'m','_change_type':'insert','_commit_version':1}"
        .formatted(id, customer);
  }

  private static String[] with(String[] flags, String... more) {
    return Stream.concat(Stream.of(flags), Stream.of(more)).toArray(String[]::new);
  }
}
