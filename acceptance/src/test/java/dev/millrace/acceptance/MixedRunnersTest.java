package dev.millrace.acceptance;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.Assume.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The public data, latest first, with each batch on another runner. */
public class MixedRunnersTest {
  private static final List<String> RUNNERS = List.of("spark", "flink", "direct");

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void usersGiveTheirFigures() throws Exception {
    Path data = publicData("users");
    for (int batch = 0; batch < RUNNERS.size(); batch++) {
      for (String system : List.of("mongodb", "mssql")) {
        List<String> lines = Files.readAllLines(data.resolve(system + "_users_cdc.jsonl"));
        int third = RUNNERS.size() - 1 - batch;
        Files.write(
            Files.createDirectories(here().resolve(system)).resolve(batch + ".jsonl"),
            lines.subList(third * lines.size() / 3, (third + 1) * lines.size() / 3));
      }
      run(batch, "users", "--mongoUsers=mongodb", "--crmUsers=mssql", "--key=cpf");
    }

    assertThat(
        value(
            """
            SELECT count(*), count(DISTINCT cpf), (SELECT count(*) FROM silver_users_unified),
              (SELECT sum(total_users) FROM gold_user_demographics),
              (SELECT sum(total_changes + 1) FROM gold_user_change_audit)
            FROM silver_users_history
            """),
        is("2128,1102,1097,1097,2128"));
  }

  @Test
  public void taxonomyGivesItsFigures() throws Exception {
    String input = "--input=" + publicData("taxonomy");
    List<String> days = List.of("2021-09-21", "2019-07-10", "2015-02-19");
    for (int batch = 0; batch < RUNNERS.size(); batch++) {
      run(batch, "taxonomy", input, "--snapshots", "--fromDate=" + days.get(batch));
    }

    assertThat(
        value(
            """
            SELECT count(*), (SELECT count(*) FROM product_taxonomy_history), max(category_level),
              (SELECT valid_from || ' ' || valid_to FROM product_taxonomy_history
                WHERE product_id = '3951' AND name = 'Football Pants'),
              (SELECT count(DISTINCT runner) FROM processing_log)
            FROM product_taxonomy_current
            """),
        is("5595,5627,7,2015-02-19 2021-09-20,3"));
  }

  private void run(int batch, String pipeline, String... flags) throws Exception {
    Stream<String> command =
        Stream.of("run", pipeline, "--lake=lake", "--runner=" + RUNNERS.get(batch));
    Millrace.run(here(), Stream.concat(command, Stream.of(flags)).toArray(String[]::new));
  }

  private String value(String query) throws Exception {
    return Millrace.run(here(), "sql", "--lake=lake", "--format=csv", query)
        .lines()
        .toList()
        .get(1);
  }

  private Path here() {
    return folder.getRoot().toPath();
  }

  private static Path publicData(String name) {
    Path path = Millrace.ROOT.resolve("../shared/data").resolve(name);
    assumeTrue("The public data is not at " + path, Files.exists(path));
    return path.normalize();
  }
}
