package dev.millrace.operations;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.millrace.cli.internal.command.CommandLine;
import dev.millrace.cli.internal.console.Stop;
import dev.millrace.cli.internal.console.Terminal;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;

public class AlertsTest {
  private static final String HEADER = "name,email,date_of_birth,mobile_no";

  @Rule public final Lake lake = new Lake();
  @Rule public final Slack slack = new Slack();

  @Test
  public void aFailureIsToldOnceWithoutItsDataAndClearedByTheNextGoodRun() throws Exception {
    lake.write("in/a.csv", "id,seq,name", "1,1,Ann Private");
    String[] flags = {
      "--input=" + lake.path("in"),
      "--table=people",
      "--keys=id",
      "--sequenceBy=seq",
      slack.flag(),
      "--expectOrFail=short: length(name) < 5"
    };
    slack.refuseWith(503, 429);
    lake.run("apply-changes", flags).fails(3, "short");
    assertThat(
        slack.only(),
        allOf(
            startsWith("ALERT failed_run in apply-changes --table=people at "),
            containsString("failed a quality gate"),
            not(containsString("Private"))));

    lake.run("apply-changes", flags).fails(3, "short");
    assertThat(status(3, slack.flag()), containsString("ALERT failed_run"));
    slack.heardNothing();

    lake.write("in/a.csv", "id,seq,name", "1,1,Ann");
    lake.run("apply-changes", flags).succeeds();
    assertThat(slack.only(), startsWith("Cleared failed_run in apply-changes --table=people"));
    status(0, slack.flag());
    slack.heardNothing();
    try (Stream<Path> files = Files.walk(lake.folder())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(
            file.toString(),
            Files.readString(file, StandardCharsets.ISO_8859_1),
            not(containsString("s3cr3t")));
      }
    }
  }

  @Test
  public void ratesAreJudgedOnTheNewestRowsWithTheThresholdsOfTheLastRun() throws Exception {
    Payments.write(lake, "2999-01-01T00", "Shop", "SSSSSSSSSS");
    String input = Payments.write(lake, "2025-03-16T10", "Shop", "SSSSSSSSFFIIIII");
    lake.run("upi", input, "--alertInvalidRate=0.1", slack.flag()).succeeds();
    assertThat(
        slack.only(),
        allOf(
            containsString("The invalid rate is 20.0%, over 10%: 5 of the latest 25 rows"),
            containsString(
                "rate is 80.0%, under 90%: 8 of 10 payments since 2025-03-16 10:00:00")));

    // One payment is too few to judge by itself.
    Payments.write(lake, "2025-03-16T11", "Shop", "S");
    lake.run("upi", input, "--alertInvalidRate=0.1", slack.flag()).succeeds();
    assertThat(
        status(3, slack.flag()), allOf(containsString("9 of 11"), containsString("over 10%")));
    slack.heardNothing();

    Payments.write(lake, "2025-03-16T12", "Shop", "SSSSSSSSSF");
    lake.run("upi", input, "--alertInvalidRate=0.1").succeeds();
    status(0, slack.flag());
    assertThat(
        slack.only(),
        allOf(containsString("Cleared invalid_rate"), containsString("Cleared success_rate")));

    lake.write("lake/merchant_aggregations/_delta_log/00000000000000000002.json", "damaged");
    statusOf(slack.flag()).fails(1, "Cannot read the Delta table");
    assertThat(slack.only(), containsString("The success rate is unknown"));
  }

  @Test
  public void aRunWithNothingNewIsNoDeliveryAndAWebhookThatIsDownGetsItsAlertsLater()
      throws Exception {
    String input = "--input=" + Files.createDirectories(lake.path("in"));
    // It is about noon there, so the day does not end during the test.
    String zone = "--timeZone=" + ZoneOffset.ofHours(12 - LocalTime.now(ZoneOffset.UTC).getHour());
    String[] check = {"--expectBy=06:30", zone, slack.flag()};
    lake.run("membership", input).succeeds();
    status(0);

    slack.refuseWith(404);
    Cli.Result refused =
        statusOf(check)
            .fails(3, "Cannot send an alert to --alertWebhook: it answered with HTTP 404.");
    assertThat(refused.out(), containsString("was missed: no new rows. None ever came."));
    slack.refuseWith(Slack.SILENCE);
    Cli.Result run =
        lake.run("membership", input, slack.flag()).fails(0, "did not answer within 4 s");
    assertThat(refused.err() + run.err(), not(containsString("127.0.0.1")));
    slack.heardNothing();

    // A check without the deadline delivers the alert, but cannot clear it.
    status(0, slack.flag());
    assertThat(
        slack.only(), allOf(startsWith("ALERT missed_deadline"), not(containsString("Cleared"))));
    status(3, check);
    slack.heardNothing();

    lake.write("in/a.csv", HEADER, "Ann Lee,a@b.com,1990-01-02,12345678");
    lake.run("membership", input).succeeds();
    status(0, check);
    assertThat(slack.only(), startsWith("Cleared missed_deadline in membership"));
    assertThat(
        status(3, "--pipeline=users", "--expectBy=06:30"),
        containsString("ALERT missed_deadline in users"));
  }

  @Test
  public void aStreamThatIsStuckReportsItselfAndStatusReportsOneThatDied() throws Exception {
    String input = "--input=" + Files.createDirectories(lake.path("in"));
    CompletableFuture<Void> unblocked = new CompletableFuture<>();
    Writer blockedPipe =
        new StringWriter() {
          @Override
          public void flush() {
            unblocked.join();
          }
        };
    Stop stop = Stop.onRequest();
    List<String> arguments = keepRunning(input, "--alertStalledAfter=50ms");
    CommandLine command =
        new CommandLine(new Terminal(blockedPipe, new StringWriter(), Terminal.Mode.PLAIN), stop);
    CompletableFuture<Integer> exitCode =
        CompletableFuture.supplyAsync(
            () -> command.execute(arguments), work -> new Thread(work).start());
    Path health = lake.path("lake/_millrace/pipelines/membership/health.json");
    String whileRunning;
    try {
      assertThat(slack.next(), containsString("The stream has stalled: it has finished no batch"));
      lake.run("membership", input, slack.flag()).fails(1, "Another run");
      assertThat(statusOf().out(), containsString("membership  running"));
      whileRunning = Files.readString(health);
    } finally {
      stop.request();
      unblocked.complete(null);
    }
    assertEquals(0, (int) exitCode.get());
    assertThat(slack.only(), startsWith("Cleared stalled_stream"));
    status(0);

    // This is what SIGKILL leaves.
    Files.writeString(health, whileRunning);
    lake.write("lake/_millrace/pipelines/membership/running/1_direct_" + UUID.randomUUID());
    status(3, slack.flag());
    assertThat(slack.only(), containsString("The stream has stopped: its process was killed."));
    lake.run("membership", input, slack.flag()).succeeds();
    assertThat(slack.only(), startsWith("Cleared stalled_stream"));
    assertThat(status(0), matchesPattern("(?s).*membership +interrupted +- +0 .*"));
  }

  @Test
  public void aStreamWithoutRowsIsStalledOnlyIfAFlagSaysSo() throws Exception {
    String input = "--input=" + Files.createDirectories(lake.path("in"));
    Stop stop = Stop.onRequest();
    List<String> arguments = keepRunning(input, "--alertQuietAfter=1ms");
    CompletableFuture<Cli.Result> run =
        CompletableFuture.supplyAsync(
            () -> Cli.millrace(stop, arguments), work -> new Thread(work).start());
    try {
      assertThat(slack.next(), containsString("The stream has stalled: it has read no row since"));
    } finally {
      stop.request();
    }
    run.get().succeeds();
  }

  @Test
  public void aLakeThatCannotKeepTheAlertStillSendsItWithItsPathAsText() throws Exception {
    Path odd = lake.path("<!channel> & co");
    String[] run = {
      "run", "membership", "--lake=" + odd, "--input=" + lake.path("gone"), slack.flag()
    };
    Cli.millrace(run).fails(2, "gone");
    assertThat(slack.only(), containsString("/&lt;!channel&gt; &amp; co'"));
    assertFalse(Files.exists(odd));

    lake.write("<!channel> & co/_millrace/alerts", "a file, where a folder belongs");
    assertThat(Cli.millrace(run).err(), containsString("Cannot note the alerts in the lake"));
    assertThat(slack.only(), startsWith("ALERT failed_run in membership"));
  }

  @Test
  public void statusDoesNotCallAPipelineHealthyWhoseRunCouldNotSayHowItWent() throws IOException {
    String input = "--input=" + Files.createDirectories(lake.path("in"));
    Path obstacle = lake.write("lake/_millrace/pipelines/membership/health.json/in the way");
    lake.run("membership", input).fails(0, "Cannot note for status how this run fares");
    Storage.deleteAll(obstacle.getParent().toString());
    assertThat(status(3), containsString("The last run could not write to the lake"));
    lake.run("membership", input).succeeds();
    status(0);
  }

  @Test
  public void wrongFlagsAreRefusedWithoutShowingTheWebhook() throws IOException {
    Files.createDirectories(lake.folder());
    Cli.Result wrong =
        statusOf("--alertWebhook=" + slack.url() + " x").fails(2, "no http:// or https:// URL");
    assertThat(
        wrong.err(), allOf(containsString("on the command line"), not(containsString("s3cr3t"))));
    statusOf("--alertWebhook={env:MILLRACE_UNSET}").fails(2, "Cannot find the webhook");
    statusOf("--expectBy=24:00").fails(2, "give a time of day");
    statusOf("--timeZone=Chicago").fails(2, "give a zone");
    statusOf("--format=csv").fails(2, "table, json");
    statusOf("--pipeline=user").fails(2, "Did you mean \"users\"");
    lake.run("upi", "--input=x", "--alertSuccessRate=90").fails(2, "give a share from 0 to 1");
    lake.run("upi", "--input=x", "--alertMinRows=0").fails(2, "give a whole number above 0");
  }

  private List<String> keepRunning(String input, String limit) {
    return List.of("run", "membership", lake.flag(), input, slack.flag(), "--every=50ms", limit);
  }

  private String status(int exitCode, String... flags) {
    return statusOf(flags).fails(exitCode, "").out();
  }

  private Cli.Result statusOf(String... flags) {
    return Cli.millrace(
        Stream.concat(Stream.of("status", lake.flag()), Stream.of(flags)).toArray(String[]::new));
  }
}
