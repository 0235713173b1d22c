package dev.millrace.cli.internal.alert;

import static org.junit.Assert.assertEquals;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.Test;

public class DeadlineTest {
  private static final ZoneId CHICAGO = ZoneId.of("America/Chicago");

  @Test
  public void theDeadlineFollowsTheClocksThroughDaylightSaving() {
    Deadline deadline = Deadline.parse("6:30", CHICAGO);
    assertEquals("", missed(deadline, "2025-03-07T12:00:00Z", "2025-03-08T12:29:59Z"));
    assertEquals("2025-03-08", missed(deadline, "2025-03-07T12:00:00Z", "2025-03-08T12:30:00Z"));
    assertEquals("", missed(deadline, "2025-03-08T12:00:00Z", "2025-03-09T11:29:59Z"));
    assertEquals("2025-03-09", missed(deadline, "2025-03-08T12:00:00Z", "2025-03-09T11:30:00Z"));
  }

  @Test
  public void aSkippedTimeMovesOnAndARepeatedOneCountsTheFirstTime() {
    Deadline skipped = Deadline.parse("02:30", CHICAGO);
    assertEquals("", missed(skipped, "2025-03-08T07:00:00Z", "2025-03-09T08:29:00Z"));
    assertEquals("2025-03-09", missed(skipped, "2025-03-08T07:00:00Z", "2025-03-09T08:30:00Z"));
    Deadline repeated = Deadline.parse("01:30", CHICAGO);
    assertEquals("2025-11-02", missed(repeated, "2025-11-01T06:00:00Z", "2025-11-02T06:30:00Z"));
    assertEquals("2025-11-02", missed(repeated, "2025-11-01T06:00:00Z", "2025-11-02T07:10:00Z"));
  }

  @Test
  public void itAgreesWithAClockThatIsTurnedBackMinuteByMinute() {
    List<String> zones =
        List.of("America/Chicago", "Australia/Lord_Howe", "Asia/Kolkata", "America/Santiago");
    for (long seed = 0; seed < 400; seed++) {
      Random random = new Random(seed);
      ZoneId zone = ZoneId.of(zones.get(random.nextInt(zones.size())));
      // None of these zones skips or repeats a time from 03:00 to 22:59.
      LocalTime time = LocalTime.of(3 + random.nextInt(20), random.nextInt(60));
      Instant now =
          Instant.parse("2025-01-01T00:00:00Z").plusSeconds(60L * random.nextInt(525_600));
      Instant delivered = now.minusSeconds(60L * random.nextInt(3_000));

      Instant due = now;
      while (!LocalTime.ofInstant(due, zone).equals(time)) {
        due = due.minusSeconds(60);
      }
      LocalDate day = LocalDate.ofInstant(due, zone);
      assertEquals(
          "seed " + seed,
          Optional.of(day).filter(LocalDate.ofInstant(delivered, zone)::isBefore),
          Deadline.parse(time.toString(), zone).missed(delivered, now));
    }
  }

  private static String missed(Deadline deadline, String delivered, String now) {
    return deadline
        .missed(Instant.parse(delivered), Instant.parse(now))
        .map(Object::toString)
        .orElse("");
  }
}
