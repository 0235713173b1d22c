package dev.millrace.scenarios;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;

public class MembershipScenario {
  private static final String SUCCESSFUL = "gold_successful_applications";
  private static final String UNSUCCESSFUL = "gold_unsuccessful_applications";
  private static final String HEADER = "name,email,date_of_birth,mobile_no";

  @Rule public final Lake lake = new Lake();

  @Test
  public void legacyRulesGiveThePublishedOutputOnAllTenColumns() throws IOException {
    Path data = Cli.publicData("membership");
    lake.run("membership", "--input=" + data.resolve("input"), "--rules=legacy").succeeds();

    assertPublished(data.resolve("published/successful_applications.csv"), SUCCESSFUL, 528);
    assertPublished(data.resolve("published/failed_applications.csv"), UNSUCCESSFUL, 4471);
  }

  @Test
  public void standardRulesAccept706OfThePublicApplications() {
    lake.run("membership", "--input=" + Cli.publicData("membership/input")).succeeds();

    assertEquals(
        "706|706", lake.value("SELECT count(*), count(DISTINCT membership_id) FROM " + SUCCESSFUL));
    assertEquals("4293", lake.value("SELECT count(*) FROM " + UNSUCCESSFUL));
    assertEquals(
        List.of(
            "Bethany Williamson|Williamson_2b72a_2",
            "Dr. Samuel Thompson|Thompson_16040",
            "Kenneth Williamson|Williamson_2b72a"),
        lake.rows(
            "SELECT name, membership_id FROM "
                + SUCCESSFUL
                + " WHERE membership_id LIKE 'Williamson_2b72a%' OR name = 'Dr. Samuel Thompson'"
                + " ORDER BY name"));
  }

  @Test
  public void generatedApplicationsAreAllAccountedForOverTwoRunsAndAThirdChangesNothing()
      throws IOException {
    String input = "--input=" + lake.path("in");
    Cli.millrace("generate", "membership", "--out=" + lake.path("in"), "--rows=3000").succeeds();
    assertThat(lake.run("membership", input).succeeds().out(), containsString("3,000 rows read"));

    String zed = "Zed Quillon,zed@example.com,1990-01-02,12345678";
    lake.write("in/late.csv", HEADER, zed, zed);
    assertThat(lake.run("membership", input).succeeds().out(), containsString("2 rows read"));
    assertThat(lake.run("membership", input).succeeds().out(), containsString("nothing new"));

    assertEquals(
        "3002|0|[\"already_member\"]|[\"" + Cli.RUNNER + "\"]",
        lake.value(
            """
            SELECT (SELECT count(*) FROM %1$s) + (SELECT count(*) FROM %2$s)
                + (SELECT count(*) FROM quarantine WHERE list_contains(reasons, 'malformed')),
              (SELECT count(*) - count(DISTINCT membership_id) FROM %1$s),
              (SELECT reasons FROM %2$s WHERE last_name = 'Quillon'),
              (SELECT list(DISTINCT runner) FROM processing_log)
            """
                .formatted(SUCCESSFUL, UNSUCCESSFUL)));
  }

  @Test
  public void aGateThatFailsOnAWorkerGivesOneLineAndExitCode3() throws IOException {
    lake.write("in/a.csv", HEADER, "Ann Lee,no address,1990-01-02,1", "too,many,cells,in,this,row");

    Cli.Result run = lake.run("membership", "--input=" + lake.path("in"), "--maxInvalidRate=0.1");

    run.fails(3, "maxInvalidRate");
    assertThat(run.err(), not(containsString("Exception")));
    assertEquals("failed", lake.value("SELECT status FROM processing_log"));
  }

  private void assertPublished(Path file, String table, int rows) throws IOException {
    List<String> published = Files.readAllLines(file);
    String query = "SELECT " + published.get(0) + " FROM " + table;
    List<String> ours = lake.sql("csv", query).succeeds().out().lines().sorted().toList();
    assertThat(ours, hasSize(rows + 1));
    assertEquals(published.stream().sorted().toList(), ours);
  }
}
