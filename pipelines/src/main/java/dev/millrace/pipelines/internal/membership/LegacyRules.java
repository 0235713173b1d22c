package dev.millrace.pipelines.internal.membership;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Pattern;

/** The rules of the SQL job that users migrate from, its mistakes included. */
final class LegacyRules implements Rules {
  private static final long serialVersionUID = 1L;

  private static final Pattern SPACES = Pattern.compile(" +");

  private final Pattern email;

  LegacyRules(List<String> emailEndings) {
    // The job searches for ^.*@.*(.com|.net), where each dot matches any character. Anchoring on
    // the first @ finds the same addresses in linear time.
    email =
        Pattern.compile(
            emailEndings.stream()
                .map(ending -> Pattern.quote(ending).replace(".", "\\E.\\Q"))
                .collect(joining("|", "^[^@\\n\\r]*+@.*(", ")")));
  }

  @Override
  public Name split(String name) {
    String[] words = SPACES.split(name, 3);
    return new Name(words[0], words.length > 1 ? words[1] : null);
  }

  @Override
  public boolean isValidEmail(String address) {
    return email.matcher(address).find();
  }

  @Override
  public String cleanMobile(String mobile) {
    return mobile;
  }
}
