package dev.millrace.pipelines.internal.membership;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.millrace.pipelines.internal.membership.Rules.Name;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.Test;

public class RulesTest {
  private static final List<String> ENDINGS = List.of(".com", ".net");

  private final Rules standard =
      new StandardRules(StandardRules.TITLES, StandardRules.SUFFIXES, ENDINGS);
  private final Rules legacy = new LegacyRules(ENDINGS);

  @Test
  public void standardNamesLoseTitlesAndSuffixes() {
    assertThat(standard.split("Prof. Dr Ana  Maria Lim, Jr., Ph.D."), is(new Name("Ana", "Lim")));
    assertThat(standard.split("MRS Lim"), is(new Name(null, "Lim")));
    assertThat(standard.split("Wei\u00a0Ma"), is(new Name("Wei", "Ma")));
    assertThat(standard.split("Dr."), is(new Name(null, null)));
  }

  @Test
  public void legacyNamesAreTheFirstTwoWords() {
    assertThat(legacy.split("Dr. Ana Lim"), is(new Name("Dr.", "Ana")));
    assertThat(legacy.split("Lim"), is(new Name("Lim", null)));
  }

  @Test
  public void aStandardAddressHasOneAtNoSpaceAndTheRightEnding() {
    assertThat(standard.isValidEmail("a@b.COM"), is(true));
    for (String bad : List.of("a@@b.com", "a b@c.com", "a.com", "a@b.com.sg", "a@telecom", "m")) {
      assertThat(bad, standard.isValidEmail(bad), is(false));
    }
  }

  @Test
  public void legacyAddressesAreThoseInWhichTheJobsPatternIsFound() {
    Pattern job = Pattern.compile("^.*@.*(.com|.net)");
    List<String> pieces = List.of("@", ".", "com", "net", "COM", "x", " ", "\n");
    Random random = new Random(5);
    for (int i = 0; i < 20_000; i++) {
      StringBuilder address = new StringBuilder();
      random.ints(random.nextInt(7), 0, pieces.size()).forEach(n -> address.append(pieces.get(n)));
      String text = address.toString();
      assertThat(text, legacy.isValidEmail(text), is(job.matcher(text).find()));
    }
  }
}
