package dev.millrace.operations;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.millrace.scenarios.Lake;
import dev.millrace.scenarios.RunningStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.Rule;
import org.junit.Test;

public class MaintainTest {
  private static final String EVENTS = "SELECT * FROM ods_events ORDER BY ALL";

  @Rule public final Lake lake = new Lake();

  @Test
  public void rawRowsExpireAndFilesAreCompactedThenVacuumedOnceTheyAreOld() throws IOException {
    arrive(20, "1,a,editor,2025-03-16 10:00:00", "2,a,editor,2025-03-16 10:00:00");
    arrive(10, "1,a,editor,2025-03-16 10:01:00");
    String input = "--input=" + lake.path("in");
    lake.run("sessions", input, "--maxFilesPerTrigger=1").succeeds();
    List<String> events = lake.rows(EVENTS);
    Path orphan = lake.write("lake/ods_sessions/part-orphan.snappy.parquet", "half a file");
    Path orphanOfLog = lake.write("lake/quarantine/part-orphan.snappy.parquet", "half a file");

    Map<Path, String> before = LakeFiles.of(lake);
    String due = lake.command("maintain", "--dryRun").succeeds().words();
    lake.command("maintain", "--retention=59m").fails(2, "Give 1h or more");
    assertEquals(before, LakeFiles.of(lake));

    String done = lake.command("maintain").succeeds().words();
    assertThat(
        done,
        containsString(
            "raw_events 2 0 yes 0 0 0 ods_events 0 2 yes 0 0 0 ods_sessions 0 2 yes 0 0 0"));
    assertThat(due, containsString(done));
    assertTrue(LakeFiles.of(lake).keySet().containsAll(before.keySet()));
    assertEquals("1", lake.value("SELECT count(*) FROM raw_events"));
    assertThat(lake.command("maintain").succeeds().out(), not(containsString("yes")));

    assertEquals(events, lake.rows(EVENTS));

    arrive(9, "3,a,editor,2025-03-16 10:00:00");
    lake.run("sessions", input).succeeds();
    LakeFiles.age(lake, Duration.ofDays(2));
    lake.command("maintain", "--retention=1d").succeeds();
    assertFalse(Files.exists(orphan));
    assertTrue(Files.exists(orphanOfLog));
    String log = "2.checkpoint.parquet 2.json 3.json 4.checkpoint.parquet 4.json _last_checkpoint";
    assertEquals(log + " part part part", filesOfSessions());

    LakeFiles.age(lake, Duration.ofDays(8));
    lake.command("maintain").succeeds();
    assertFalse(Files.exists(orphanOfLog));
    assertEquals(log + " part", filesOfSessions());
    assertEquals("3|4", lake.value("SELECT count(*), sum(event_count)::BIGINT FROM ods_sessions"));
  }

  @Test
  public void aBatchAfterAllRawRowsHaveExpiredIsNoRebuild() throws IOException {
    arrive(20, "1,a,editor,2025-03-16 10:00:00");
    String input = "--input=" + lake.path("in");
    lake.run("sessions", input).succeeds();
    Path events = lake.folder().resolve("ods_events");
    Files.move(events, lake.path("aside"));
    assertThat(
        lake.command("maintain").succeeds().err(), containsString("while ods_events is gone"));
    Files.move(lake.path("aside"), events);
    assertThat(lake.command("maintain").succeeds().words(), containsString("raw_events 1 0 yes"));

    arrive(0, "1,a,editor,2025-03-16 10:01:00");

    assertThat(lake.run("sessions", input).succeeds().out(), containsString(" 1 row read"));
    assertEquals("2", lake.value("SELECT event_count FROM ods_sessions"));
  }

  @Test
  public void aRunThatIsNeverIdleLetsMaintainAndVerifyInAndKeepsItsRows() throws Exception {
    int batches = 6;
    for (int i = 1; i <= batches; i++) {
      lake.write(
          "in/" + i + ".csv", "id,seq,n", "often," + i + "," + i, "once" + i + "," + i + ",");
    }
    List<String> run = List.of("apply-changes", "--every=1ms", "--maxFilesPerTrigger=1");
    String input = "--input=" + lake.path("in");
    try (RunningStream running =
        new RunningStream(run, lake, input, "--table=t", "--keys=id", "--sequenceBy=seq")) {
      for (int batch = 2; batch < batches; batch += 2) {
        running.awaitRows(2L * batch);
        assertThat(
            lake.command("maintain").succeeds().words(),
            matchesPattern(".* t_current 0 [1-9] yes .*"));
      }
      lake.command("verify").succeeds();
      running.awaitRows(2L * batches);
      assertThat(running.stop().succeeds().err(), containsString("the run waits for it"));
    }

    assertEquals("7|27", lake.value("SELECT count(*), sum(seq)::BIGINT FROM t_current"));
    assertEquals("12", lake.value("SELECT count(*) FROM t_history"));
  }

  private String filesOfSessions() throws IOException {
    return LakeFiles.of(lake).keySet().stream()
        .filter(file -> file.startsWith(lake.folder().resolve("ods_sessions")))
        .map(file -> file.getFileName().toString().replaceFirst("^0+|(?<=part)-.*", ""))
        .collect(Collectors.joining(" "));
  }

  private void arrive(int daysAgo, String... events) throws IOException {
    lake.write(
        "in/events_" + LocalDate.now(ZoneOffset.UTC).minusDays(daysAgo) + ".csv",
        "user_id,event_id,product_code,timestamp\n" + String.join("\n", events));
  }
}
