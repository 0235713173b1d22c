package dev.millrace.pipelines.internal.generate;

import java.util.List;
import java.util.Random;

/** A generator's choices. {@link Random}'s sequence is specified, so every JVM makes the same. */
public final class Dice {
  private static final List<String> FIRST_NAMES =
      List.of(
          "Aisha", "Ana", "Arjun", "Bruno", "Camila", "Chen", "Dara", "Diego", "Elena", "Emeka",
          "Farah", "Felix", "Grace", "Hana", "Hugo", "Imani", "Ivan", "Jonas", "Júlia", "Kenji",
          "Lars", "Leila", "Mateo", "Mei", "Nadia", "Noor", "Omar", "Priya", "Rosa", "Sana",
          "Tariq", "Tomás", "Uma", "Vera", "Wei", "Yara", "Yusuf", "Zoë");
  private static final List<String> LAST_NAMES =
      List.of(
          "Abara",
          "Alves",
          "Banerjee",
          "Berg",
          "Castro",
          "Chua",
          "Demir",
          "Dubois",
          "Eze",
          "Fischer",
          "García",
          "Goh",
          "Haddad",
          "Ito",
          "Iyer",
          "Jansen",
          "Khan",
          "Kowalski",
          "Lim",
          "Mensah",
          "Moreau",
          "Nair",
          "Novak",
          "O'Brien",
          "Okafor",
          "Park",
          "Quinn",
          "Rossi",
          "Santos",
          "Silva",
          "Tan",
          "Usman",
          "Varga",
          "Wong",
          "Yilmaz",
          "Zhang");

  private final Random random;

  public Dice(long seed) {
    random = new Random(seed);
  }

  /** A number from zero to one less than the bound. */
  public int below(int bound) {
    return random.nextInt(bound);
  }

  /** True so many times in a hundred. */
  public boolean percent(double chance) {
    return random.nextDouble() * 100 < chance;
  }

  public <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  public String digits(int count) {
    char[] digits = new char[count];
    for (int i = 0; i < count; i++) {
      digits[i] = (char) ('0' + below(10));
    }
    return new String(digits);
  }

  public String firstName() {
    return pick(FIRST_NAMES);
  }

  public String lastName() {
    return pick(LAST_NAMES);
  }
}
