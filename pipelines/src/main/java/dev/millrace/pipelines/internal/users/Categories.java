package dev.millrace.pipelines.internal.users;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The labels of the gold tables. */
final class Categories {
  static final String UNKNOWN = "Unknown";

  private static final List<Map.Entry<String, List<String>>> JOBS =
      List.of(
          Map.entry("Leadership", List.of("Executivo", "Diretor", "Gerente")),
          Map.entry("Management", List.of("Coordenador", "Supervisor", "Especialista")),
          Map.entry("Professional", List.of("Analista", "Consultor", "Desenvolvedor")),
          Map.entry("Entry-Level", List.of("Assistente", "Associado", "Junior")),
          Map.entry("Technical", List.of("Designer", "Arquiteto", "Engenheiro")));

  private Categories() {}

  static String ageGroup(@Nullable Long age) {
    if (age == null || age < 18) {
      return UNKNOWN;
    } else if (age <= 25) {
      return "18-25 (Young Adults)";
    } else if (age <= 35) {
      return "26-35 (Millennials)";
    } else if (age <= 50) {
      return "36-50 (Gen X)";
    }
    return age <= 65 ? "51-65 (Boomers)" : "65+ (Seniors)";
  }

  static String job(@Nullable String title) {
    if (title == null) {
      return UNKNOWN;
    }
    for (Map.Entry<String, List<String>> category : JOBS) {
      for (String word : category.getValue()) {
        if (title.contains(word)) {
          return category.getKey();
        }
      }
    }
    return "Other";
  }

  static String grade(int percent) {
    if (percent >= 75) {
      return percent >= 90 ? "Excellent" : "Good";
    }
    return percent >= 50 ? "Fair" : "Poor";
  }

  static String changeFrequency(long changes) {
    if (changes <= 3) {
      return changes == 0 ? "No Changes" : "Low Activity";
    }
    return changes <= 10 ? "Moderate Activity" : "High Activity";
  }
}
