package dev.millrace.scenarios;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import org.junit.Rule;
import org.junit.Test;

public class SessionsScenario {
  private static final String FIGURES =
      "SELECT count(*), (SELECT count(*) FROM ods_sessions), count(*) - count(session_id)"
          + " FROM ods_events";

  /** Chains the actions, and gives each event the chain of the last action that reaches it. */
  private static final String PLACED =
      """
      WITH events AS (
        SELECT DISTINCT user_id, product_code, event_id, timestamp AS t,
          event_id IN ('a', 'b', 'c') AS is_action
        FROM raw_events WHERE user_id IS NOT NULL AND timestamp IS NOT NULL),
      gaps AS (
        SELECT *, coalesce(epoch(t) - lag(epoch(t)) OVER (
          PARTITION BY user_id, product_code ORDER BY t) > 300, true) AS opens
        FROM (SELECT DISTINCT user_id, product_code, t FROM events WHERE is_action)),
      chains AS (
        SELECT *, max(t) FILTER (opens) OVER (PARTITION BY user_id, product_code ORDER BY t) AS s
        FROM gaps),
      placed AS (
        SELECT e.*, CASE WHEN epoch(e.t) - epoch(c.t) <= 300 THEN c.s END AS s
        FROM events e ASOF LEFT JOIN chains c
          ON e.user_id = c.user_id AND e.product_code = c.product_code AND e.t >= c.t)
      """;

  @Rule public final Lake lake = new Lake();

  @Test
  public void thePublicEventsGiveTheirFiguresEitherWayOfExtending() {
    String input = "--input=" + Cli.publicData("sessions");

    lake.run("sessions", input, "--maxFilesPerTrigger=2").succeeds();
    assertEquals("58|25|18", lake.value(FIGURES));

    lake.run("sessions", input, "--extendOn=anyEvent", "--fullRefresh").succeeds();
    assertEquals("58|22|17", lake.value(FIGURES));
  }

  @Test
  public void shuffledAndRepeatedEventsEqualARecomputeInSql() throws IOException {
    Recomputed.runShuffled(lake, "sessions", 200);

    Recomputed.assertSameRows(
        lake,
        PLACED
            + """
            SELECT user_id, product_code, event_id, t, is_action, s,
              (epoch(t) - lag(epoch(t)) OVER (PARTITION BY user_id, product_code
                ORDER BY t, NOT is_action, event_id))::BIGINT
            FROM placed""",
        "SELECT user_id, product_code, event_id, timestamp, is_user_action, session_start_time,"
            + " time_diff FROM ods_events");
    Recomputed.assertSameRows(
        lake,
        PLACED
            + "SELECT user_id, product_code, s, max(t), count(*), count(*) FILTER (is_action)"
            + " FROM placed WHERE s IS NOT NULL GROUP BY 1, 2, 3",
        "SELECT * EXCLUDE (session_id) FROM ods_sessions");
  }
}
