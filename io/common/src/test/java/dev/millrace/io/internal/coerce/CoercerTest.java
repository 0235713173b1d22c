package dev.millrace.io.internal.coerce;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.millrace.transforms.internal.value.JsonText;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.junit.Test;

public class CoercerTest {
  private static final ZoneId INDIA = ZoneId.of("Asia/Kolkata");

  @Test
  public void numbersAreReadAsPeopleWriteThemAndNeverGuessed() {
    check(
        "DECIMAL(9,2)",
        "1234.50",
        "1234.5",
        "1,234.50",
        "1.234,5",
        "1 234,50",
        "1'234.5",
        "1.2345e3",
        " +1234.495 ",
        "１２３４.５");
    check("DECIMAL(9,2)", "-0.50", "-.5", "(0.5)", "0.5-", "−0,5", "-0.495");
    check("DECIMAL(9,2)", "1234567.00", "12,34,567", "1.234.567");
    check(
        "DECIMAL(9,2)",
        null,
        "1,234",
        "12345678",
        "1e999",
        "1e99999999",
        "1.2.3",
        "5 kg",
        "-",
        ".",
        "NaN",
        "--1");
    assertThat(NumberText.parse("1,234", DecimalMark.POINT), is(1234L));
    assertThat(NumberText.parse("1,234", DecimalMark.COMMA), is(new BigDecimal("1.234")));
    assertThat(NumberText.parse("1.234", DecimalMark.COMMA), is(1234L));
  }

  @Test
  public void integersAndDoublesTakeOnlyWhatTheyHold() {
    check("TINYINT", "127", "127", "127.0", 127L, 127.0);
    check("TINYINT", null, "128", "1.5", true);
    check("BIGINT", "-9223372036854775808", "-9223372036854775808");
    check("BIGINT", null, "9223372036854775808", Double.NaN);
    check("DOUBLE", null, 9007199254740993L, "1e999", "1d");
    check("DOUBLE", "-Infinity", "-inf");
    check("BOOLEAN", "true", "TRUE", "yes", 1L);
    check("STRING", "1", 1L, 1.0, new BigDecimal("1.00"));
  }

  @Test
  public void timesComeInManyFormsAndKeepMicroseconds() {
    check(
        "TIMESTAMP",
        "2025-03-16T04:30:00Z",
        "2025-03-16 10:00:00",
        "2025-03-16T10:00",
        "2025-03-16t04:30:00z",
        "2025-03-16T05:30:00+0100",
        "2025-03-16 05:30:00 +01",
        "2025-03-16 04:30:00 UTC",
        "2025/3/16 10:00:00",
        "16.03.2025 10:00",
        "16 Mar 2025 10:00:00 AM",
        "March 16, 2025 10:00",
        "2025-03-16T05:30:00+01:00[Europe/Oslo]",
        "20250316T043000Z",
        "20250316100000",
        "1742099400",
        1742099400000L,
        1742099400000000L);
    check(
        "TIMESTAMP",
        "2025-03-16T04:30:00.123456Z",
        "2025-03-16 10:00:00.123456789",
        "1742099400.123456");
    check(
        "TIMESTAMP",
        null,
        "2025-02-31 10:00:00",
        "2025-03-16 24:00:01",
        "01/02/2025",
        "45732.5",
        "2025-03-16 10:00:00 soon",
        "2025-03-16x",
        1e30);
    check(
        "DATE",
        "2025-03-16",
        "2025-03-16",
        "20250316",
        "2025-03-16 00:00:00",
        "2025-03-16T00:00:00Z");
    check("DATE", null, "2025-03-16 10:00:00");
    check("TIMESTAMP_NTZ", "2025-03-16T10:00", "2025-03-16T04:30:00Z");
  }

  @Test
  public void theFastPathsAgreeWithTheJdk() {
    for (long seed = 0; seed < 3000; seed++) {
      Random random = new Random(seed);
      BigDecimal number =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(8));
      assertThat(
          "seed " + seed,
          convert("DECIMAL(38,4)", number.toPlainString()),
          is(number.setScale(4, RoundingMode.HALF_UP).toPlainString()));
      Instant time = Instant.ofEpochSecond(random.nextInt(), random.nextInt(1_000_000) * 1000L);
      String text =
          time.atOffset(ZoneOffset.ofTotalSeconds(900 * (random.nextInt(96) - 48))).toString();
      assertThat("seed " + seed, convert("TIMESTAMP", text), is(time.toString()));
    }
  }

  @Test
  public void randomTextNeverThrows() {
    String letters = "0123456789012-:., TZe+()[]{}\"";
    for (long seed = 0; seed < 3000; seed++) {
      Random random = new Random(seed);
      StringBuilder text =
          new StringBuilder("2025-03-16 10:00:00.5+01:00".substring(0, random.nextInt(27)));
      random
          .ints(3, 0, letters.length())
          .forEach(i -> text.insert(random.nextInt(text.length() + 1), letters.charAt(i)));
      for (String type : List.of("TIMESTAMP", "DATE", "DECIMAL(9,2)", "INT", "ARRAY<INT>")) {
        String value = convert(type, text.toString());
        assertThat("seed " + seed, value == null ? null : convert(type, value), is(value));
      }
    }
  }

  @Test
  public void jsonTextFillsNestedTypesWholeOrNotAtAll() {
    check("MAP<STRING, STRING>", "{\"a\":\"1\",\"b\":null}", "{\"b\":null,\"a\":1}");
    check(
        "ARRAY<STRUCT<post_code: INT>>",
        "[{\"post_code\":1},null]",
        "[{\"Post Code\":\"1\"},null]");
    check(
        "ARRAY<STRUCT<post_code: INT>>",
        null,
        "[{\"post_code\":\"x\"}]",
        "[{\"other\":1}]",
        "[1",
        "{}");
  }

  private static void check(String type, String expected, Object... values) {
    for (Object value : values) {
      assertThat(value + " as " + type, convert(type, value), is(expected));
    }
  }

  private static String convert(String typeText, Object value) {
    FieldType type = SchemaText.parse("c " + typeText).getField(0).getType();
    Object typed = new Coercer(type, INDIA, DecimalMark.UNKNOWN).convert(value);
    return typed == null ? null : JsonText.plain(type, typed);
  }
}
