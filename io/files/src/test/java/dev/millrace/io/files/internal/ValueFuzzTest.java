package dev.millrace.io.files.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import dev.millrace.io.internal.coerce.Coercer;
import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.NumberText;
import dev.millrace.io.internal.coerce.SchemaText;
import dev.millrace.transforms.internal.DateFormats;
import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.value.Types;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.junit.Test;

public class ValueFuzzTest {
  private static final ZoneId ZONE = ZoneId.of("America/Sao_Paulo");
  private static final Coercer TIMES = new Coercer(Types.TIMESTAMP, ZONE, DecimalMark.UNKNOWN);
  private static final String[] DIGITS = {
    "0", "1", "3", "9", "-", "+", ".", ",", " ", ":", "/", "e", "Z", "²"
  };

  @Test
  public void timesThatJavaWritesComeBack() {
    Fuzz.rounds(
        2000,
        random -> {
          DateTimeFormatter form =
              DateTimeFormatter.ofPattern(
                  Fuzz.pick(
                          random,
                          "uuuu-MM-dd",
                          "uuuu/M/d",
                          "dd.MM.uuuu",
                          "d MMM uuuu",
                          "MMMM d, uuuu")
                      + Fuzz.pick(
                          random,
                          "'T'HH:mm:ss.SSSSSS",
                          " HH:mm:ss,SSS",
                          " HH:mm:ss",
                          " H:mm",
                          " h:mm:ss a")
                      + Fuzz.pick(random, "", "XXX", " xx", " VV"),
                  Locale.ENGLISH);
          String text = form.format(time(random));
          assertEquals(text, Instant.from(form.withZone(ZONE).parse(text)), TIMES.convert(text));
        });
  }

  @Test
  public void aMutatedTimeIsReadAsJavaReadsIt() {
    Fuzz.rounds(
        5000,
        random -> {
          String text = Fuzz.mutate(random, time(random).toOffsetDateTime().toString(), DIGITS);
          Object found = TIMES.convert(text);
          OffsetDateTime expected = orNull(() -> OffsetDateTime.parse(text));
          if (expected != null && expected.getYear() > 1 && expected.getYear() < 9999) {
            assertEquals(text, expected.toInstant().truncatedTo(ChronoUnit.MICROS), found);
          } else if (text.matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,9})?Z")
              && expected == null) {
            assertNull(text, found);
          }
        });
  }

  @Test
  public void numbersThatJavaWritesComeBackAndMutatedOnesKeepTheirDigits() {
    Fuzz.rounds(
        5000,
        random -> {
          BigDecimal value =
              BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(5));
          Locale locale = Fuzz.pick(random, Locale.US, Locale.GERMANY, Locale.FRANCE);
          DecimalMark mark = locale == Locale.US ? DecimalMark.POINT : DecimalMark.COMMA;
          String written =
              String.format(
                  locale, Fuzz.pick(random, "%,.", "%.", "%(,.") + value.scale() + "f", value);
          assertEquals(written, value, decimal(NumberText.parse(written, mark)));

          String text = Fuzz.mutate(random, written, DIGITS);
          BigDecimal found = decimal(NumberText.parse(text, DecimalMark.POINT));
          BigDecimal expected = orNull(() -> new BigDecimal(text));
          if (expected != null && !text.matches(".*e[-+]?\\d{4,}")) {
            assertEquals(text, expected, found);
          } else if (found != null && !text.contains("e")) {
            assertEquals(
                text, new BigInteger(text.replaceAll("\\D", "")), found.unscaledValue().abs());
          }
        });
  }

  @Test
  public void raisedDigitsAndOddGroupsAreNoNumbers() {
    for (String text : List.of("10²", "1.10.100", "1 23 456", "1,234,56,789")) {
      assertNull(text, NumberText.parse(text, DecimalMark.UNKNOWN));
    }
  }

  @Test
  public void dateFormatsAgreeWithAStrictFormatter() {
    DateFormats formats = new DateFormats(DateFormats.DEFAULT);
    Fuzz.rounds(
        3000,
        random -> {
          String pattern = DateFormats.DEFAULT.get(random.nextInt(DateFormats.DEFAULT.size()));
          String text =
              Fuzz.mutate(
                  random, DateTimeFormatter.ofPattern(pattern).format(time(random)), DIGITS);
          LocalDate expected =
              Stream.of("uuuu-M-d", "d-M-uuuu", "M/d/uuuu", "uuuu/M/d")
                  .map(
                      form ->
                          DateTimeFormatter.ofPattern(form).withResolverStyle(ResolverStyle.STRICT))
                  .map(form -> orNull(() -> LocalDate.parse(text.strip(), form)))
                  .filter(date -> date != null && date.getYear() >= 1 && date.getYear() <= 9999)
                  .findFirst()
                  .orElse(null);
          assertEquals(text, expected, formats.parse(text));
        });
  }

  @Test
  public void aMutatedDatePatternIsRefusedOrInventsNoDay() {
    Fuzz.rounds(
        1000,
        random -> {
          String pattern =
              Fuzz.mutate(random, "dd/MM/yyyy", "[", "]", "'", "M", "y", "d", "H", "p", "-");
          DateFormats formats;
          try {
            formats = new DateFormats(List.of(pattern));
          } catch (UsageException e) {
            assertThat(e.getMessage(), startsWith("Cannot use date format"));
            return;
          }
          for (String text :
              List.of("", "23", "23/11", "/11/2001", "23//2001", "11/2001", "23/11/")) {
            LocalDate date = formats.parse(text);
            assertTrue(
                pattern + " on " + text, date == null || text.contains("" + date.getDayOfMonth()));
          }
        });
  }

  @Test
  public void aMutatedSchemaIsRefusedOrReadsBackFromItsDescription() {
    String whole =
        "id BIGINT, `Unit Price` DECIMAL(9,2), m MAP<STRING,ARRAY<STRUCT<a: DATE, b: CHAR(3)>>>";
    Fuzz.rounds(
        3000,
        random -> {
          String text =
              Fuzz.mutate(
                  random, whole, "<", ">", ",", "`", "(", "99", " ", "é", "ARRAY<".repeat(1000));
          try {
            String described = Types.describe(FieldType.row(SchemaText.parse(text)));
            assertEquals(
                described,
                Types.describe(SchemaText.parse("s " + described).getField(0).getType()));
          } catch (UsageException e) {
            assertThat(e.getMessage(), startsWith("Cannot read the schema \"" + text + "\""));
          }
        });
  }

  private static ZonedDateTime time(Random random) {
    return Instant.EPOCH
        .plus(random.nextLong(4_000_000_000_000_000L), ChronoUnit.MICROS)
        .atZone(ZoneId.of(Fuzz.pick(random, "Z", "Asia/Kolkata", "-08:00")));
  }

  private static BigDecimal decimal(Number number) {
    return number instanceof Long whole ? BigDecimal.valueOf(whole) : (BigDecimal) number;
  }

  private static <T> T orNull(Supplier<T> parse) {
    try {
      return parse.get();
    } catch (DateTimeException | NumberFormatException e) {
      return null;
    }
  }
}
