package dev.millrace.pipelines.internal.users;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.io.internal.coerce.SchemaText;
import dev.millrace.transforms.internal.value.Tuple;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Counts over some users, from which the segments and demographics follow. They can be added and
 * subtracted, so a batch needs only the profiles that it changes.
 */
final class UserCounts {
  /** A row of counts begins with these, which identify it. */
  static final List<String> KEYS = List.of("city", "age_group", "job_category");

  static final Schema SCHEMA =
      SchemaText.parse(
          "city STRING, age_group STRING, job_category STRING, users BIGINT, years BIGINT, "
              + "emails BIGINT, birthdays BIGINT, jobs BIGINT, names BIGINT, addresses BIGINT, "
              + "complete BIGINT");

  /** What is read of a profile. */
  static final List<String> PROFILE =
      List.of("city", "email", "birthday", "job", "first_name", "delivery_address", "last_name");

  static final Schema SEGMENTS =
      SchemaText.parse(
          "city STRING, age_group STRING, user_count BIGINT, avg_age DECIMAL(6,1), "
              + "users_with_email BIGINT, users_with_name BIGINT");

  static final Schema DEMOGRAPHICS =
      SchemaText.parse(
          "city STRING, total_users BIGINT, users_with_email BIGINT, users_with_birthday BIGINT, "
              + "users_with_job BIGINT, users_with_name BIGINT, users_with_address BIGINT, "
              + "complete_profiles BIGINT, avg_user_age DECIMAL(6,1), top_job_category STRING, "
              + "profile_completeness_pct DECIMAL(4,1), data_quality_grade STRING");

  private static final int USERS = 0;
  private static final int YEARS = 1;
  private static final int EMAILS = 2;
  private static final int BIRTHDAYS = 3;
  private static final int JOBS = 4;
  private static final int NAMES = 5;
  private static final int ADDRESSES = 6;
  private static final int COMPLETE = 7;

  private static final int[] FIELDS = {1, 2, 3, 4, 5};

  private final long[] counts = new long[COMPLETE + 1];

  /** The row of counts for one {@link #PROFILE}, which weighs 1 or -1. */
  static Tuple of(Tuple profile, LocalDate day, long weight) {
    Long age = age(profile, day);
    @Nullable Object[] row = new Object[SCHEMA.getFieldCount()];
    row[0] = requireNonNullElse(profile.get(0), Categories.UNKNOWN);
    row[1] = Categories.ageGroup(age);
    row[2] = Categories.job(profile.get(3, String.class));
    int first = KEYS.size();
    row[first + USERS] = weight;
    row[first + YEARS] = age == null ? 0 : age * weight;
    for (int i = 0; i < FIELDS.length; i++) {
      row[first + EMAILS + i] = profile.get(FIELDS[i]) == null ? 0 : weight;
    }
    row[first + COMPLETE] = profile.hasNullAt(FIELDS) || profile.get(6) == null ? 0 : weight;
    return Tuple.of(row);
  }

  static @Nullable Long age(Tuple profile, LocalDate day) {
    LocalDate birthday = profile.get(2, LocalDate.class);
    return birthday == null ? null : ChronoUnit.YEARS.between(birthday, day);
  }

  void add(Tuple row) {
    for (int i = 0; i < counts.length; i++) {
      counts[i] += row.require(KEYS.size() + i, Long.class);
    }
  }

  long users() {
    return counts[USERS];
  }

  Tuple toRow(Tuple key) {
    return key.append(Arrays.stream(counts).boxed().toArray());
  }

  /** A row of {@link #SEGMENTS}, given its city and age group. */
  Tuple toSegment(Tuple key) {
    return key.append(users(), averageAge(), counts[EMAILS], counts[NAMES]);
  }

  /** A row of {@link #DEMOGRAPHICS}. */
  Tuple toDemographics(Tuple city, String topJobCategory) {
    long filled = Arrays.stream(counts, EMAILS, ADDRESSES + 1).sum();
    BigDecimal completeness = ratio(100 * filled, FIELDS.length * users());
    return city.append(
        users(),
        counts[EMAILS],
        counts[BIRTHDAYS],
        counts[JOBS],
        counts[NAMES],
        counts[ADDRESSES],
        counts[COMPLETE],
        averageAge(),
        topJobCategory,
        completeness,
        Categories.grade(completeness.intValue()));
  }

  private @Nullable BigDecimal averageAge() {
    return counts[BIRTHDAYS] == 0 ? null : ratio(counts[YEARS], counts[BIRTHDAYS]);
  }

  private static BigDecimal ratio(long dividend, long divisor) {
    return BigDecimal.valueOf(dividend)
        .divide(BigDecimal.valueOf(divisor), 1, RoundingMode.HALF_UP);
  }
}
