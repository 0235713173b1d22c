package dev.millrace.acceptance;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The sample queries of a docs page: each {@code sql} block, and the {@code csv} block after it.
 */
final class DocQueries {
  private static final Pattern SAMPLE = Pattern.compile("```sql\n([^`]*)```\\s*```csv\n([^`]*)```");

  private DocQueries() {}

  static void assertResults(String page, Path demoLake) throws Exception {
    Matcher samples = SAMPLE.matcher(Files.readString(Millrace.ROOT.resolve("docs").resolve(page)));
    int count = 0;
    for (; samples.find(); count++) {
      String query = samples.group(1);
      String result = Millrace.run(demoLake, "sql", "--lake=" + demoLake, "--format=csv", query);
      assertThat(query, result.lines().toList(), is(samples.group(2).lines().toList()));
    }
    assertThat("Samples in " + page, count, greaterThan(0));
  }
}
