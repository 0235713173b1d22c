package dev.millrace.pipelines.internal.membership;

import static java.util.stream.Collectors.toUnmodifiableSet;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The default rules. */
final class StandardRules implements Rules {
  static final List<String> TITLES =
      List.of("Mr", "Mrs", "Ms", "Miss", "Mx", "Mdm", "Dr", "Prof", "Rev", "Sir", "Dame");
  static final List<String> SUFFIXES =
      List.of("Jr", "Sr", "II", "III", "IV", "V", "MD", "DDS", "DVM", "PhD", "Esq");

  private static final long serialVersionUID = 1L;

  private static final Pattern BETWEEN_WORDS = Pattern.compile("[\\h\\v,]+");
  private static final Pattern SPACE_OR_HYPHEN = Pattern.compile("[\\h\\p{Pd}]");
  private static final Pattern ONE_AT = Pattern.compile("[^@\\h\\v]*+@[^@\\h\\v]*+");

  private final Set<String> titles;
  private final Set<String> suffixes;
  private final List<String> emailEndings;

  StandardRules(List<String> titles, List<String> suffixes, List<String> emailEndings) {
    this.titles = titles.stream().map(StandardRules::fold).collect(toUnmodifiableSet());
    this.suffixes = suffixes.stream().map(StandardRules::fold).collect(toUnmodifiableSet());
    this.emailEndings = emailEndings;
  }

  @Override
  public Name split(String name) {
    String[] words = BETWEEN_WORDS.split(name, -1);
    int first = 0;
    int last = words.length - 1;
    while (first <= last && isOneOf(titles, words[first])) {
      first++;
    }
    while (first <= last && isOneOf(suffixes, words[last])) {
      last--;
    }
    return new Name(first < last ? words[first] : null, first <= last ? words[last] : null);
  }

  @Override
  public boolean isValidEmail(String email) {
    for (String ending : emailEndings) {
      if (email.regionMatches(true, email.length() - ending.length(), ending, 0, ending.length())) {
        return ONE_AT.matcher(email).matches();
      }
    }
    return false;
  }

  @Override
  public String cleanMobile(String mobile) {
    return SPACE_OR_HYPHEN.matcher(mobile).replaceAll("");
  }

  /** What is left of a leading comma or a lone full stop is dropped like a title. */
  private static boolean isOneOf(Set<String> words, String word) {
    String folded = fold(word);
    return folded.isEmpty() || words.contains(folded);
  }

  private static String fold(String word) {
    return word.replace(".", "").strip().toLowerCase(Locale.ROOT);
  }
}
