package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.millrace.io.internal.coerce.LooseValues;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.Test;

public class JsonFuzzTest extends LandingTestBase {
  private static final ObjectMapper JACKSON =
      JsonMapper.builder()
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY)
          .build();
  private static final String[] PIECES = {
    "{",
    "}",
    "[",
    "]",
    "\"",
    "\\",
    ",",
    ":",
    "\n",
    "\t",
    "null",
    "-",
    "9999999999",
    "e40",
    ".5",
    "é",
    "{}"
  };
  private static final String[] SCALARS = {
    "1",
    "-7",
    "9007199254740993",
    "12345678901234567890123",
    "2.50",
    "0.1234567890123456789",
    "1e-7",
    "true",
    "null",
    "\"x\"",
    "\"}\\\"]\\\\\"",
    "\"😀\\u00e9\"",
    "\"\""
  };
  private static final String EXTENDED =
      """
      {"a":{"$date":"2025-03-16T10:00:00Z"},"b":{"$numberDecimal":"1.10"},"c":{"$date":{"$numberLong":"17"}}}
      {"a":{"$oid":"5f"},"b":{"$numberDouble":"1e3"},"c":{"$binary":{"base64":"AAE="}},"d":[{"e":1}]}
      """;
  private static final String EVENT =
      """
      {"schema":{"fields":[{"field":"after","type":"struct","fields":[\
      {"field":"price","type":"bytes","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"%d"}},\
      {"field":"day","name":"io.debezium.time.Date"},{"field":"at","name":"io.debezium.time.%sTimestamp"},\
      {"field":"clock","name":"io.debezium.time.MicroTime"}]}]},\
      "payload":{"op":"c","source":{"lsn":1},"after":{"price":"%s","day":%d,"at":%d,"clock":%d}}}
      """;

  @Test
  public void theItemsOfAnArrayAreThoseThatJacksonFinds() {
    int[] compared = {0};
    Fuzz.rounds(
        1500,
        random -> {
          String whole = "[%s,\n %s]".formatted(object(random, 0), object(random, 0));
          String text = random.nextInt(4) == 0 ? whole : Fuzz.mutate(random, whole, PIECES);
          byte[] bytes =
              (" ".repeat(64 * 1024 - random.nextInt(whole.length())) + text).getBytes(UTF_8);
          JsonNode expected = arrayOfObjects(new String(text.getBytes(UTF_8), UTF_8));
          if (expected != null) {
            compared[0]++;
            DocumentScanner scanner = new DocumentScanner(new ByteArrayInputStream(bytes), 0);
            for (JsonNode item : expected) {
              assertTrue(text, scanner.next());
              JsonNode found = JACKSON.readTree(LooseValues.json(JsonMessage.of(scanner).value()));
              assertTrue(text + " gave " + found, item.equals(JsonFuzzTest::compare, found));
            }
            assertEquals(text, false, scanner.next());
            scanner.checkEnd();
          }
        });
    assertThat(compared[0], greaterThan(300));
  }

  @Test
  public void aMutatedFileIsRefusedOrAccountedFor() {
    Fuzz.rounds(
        500,
        random -> {
          String whole =
              Fuzz.pick(
                  random,
                  EXTENDED,
                  EVENT.formatted(2, "", "Dzw=", 20163, 1742119200000L, 5),
                  object(random, 0) + "\n" + object(random, 0) + "\n",
                  "[" + object(random, 0) + "," + object(random, 0) + "]");
          landing.splitBytes = 1 + random.nextInt(100);
          Fuzz.assertAccountedFor(read("a.json", Fuzz.mutate(random, whole, PIECES)));
        });
  }

  @Test
  public void debeziumValuesComeBackAndThoseOutOfRangeAreRescued() {
    Fuzz.rounds(
        150,
        random -> {
          BigInteger unscaled = new BigInteger(1 + random.nextInt(56), random);
          BigDecimal price =
              new BigDecimal(
                  random.nextBoolean() ? unscaled : unscaled.negate(), random.nextInt(12));
          String base64 = Base64.getEncoder().encodeToString(price.unscaledValue().toByteArray());
          LocalDate day =
              LocalDate.of(1 + random.nextInt(9999), 1, 1).plusDays(random.nextInt(365));
          long micros = random.nextLong() >> 9;
          LocalTime clock = LocalTime.ofNanoOfDay(random.nextLong(86_400_000_000L) * 1000);
          Landing.Batch batch =
              read(
                  "a.json",
                  EVENT.formatted(
                      price.scale(),
                      "Micro",
                      base64,
                      day.toEpochDay(),
                      micros,
                      clock.toNanoOfDay() / 1000));
          Tuple row = batch.tuples().get(0);
          assertEquals(
              List.of(price, day, Instant.EPOCH.plus(micros, ChronoUnit.MICROS), clock),
              List.of(row.get(0), row.get(1), row.get(2), LocalTime.parse((String) row.get(3))));
          Fuzz.assertAccountedFor(
              read(
                  "a.json",
                  EVENT.formatted(
                      random.nextInt() >> random.nextInt(32),
                      Fuzz.pick(random, "", "Micro", "Nano"),
                      base64.replace("=", "A").repeat(1 + random.nextInt(9)),
                      anySize(random),
                      anySize(random),
                      anySize(random))));
        });
  }

  private static long anySize(Random random) {
    return random.nextLong() >> random.nextInt(50);
  }

  private static JsonNode arrayOfObjects(String text) {
    try {
      JsonNode array = JACKSON.readTree(text);
      boolean objects = IntStream.range(0, array.size()).allMatch(i -> array.path(i).isObject());
      // Longer exponents are past the reader's range.
      boolean inRange = !Pattern.compile("\\d[eE]-?\\d{4}").matcher(text).find();
      return array.isArray() && objects && inRange ? array : null;
    } catch (IOException | NumberFormatException e) {
      return null;
    }
  }

  private static int compare(JsonNode left, JsonNode right) {
    if (left.isNumber() && right.isNumber()) {
      return left.decimalValue().compareTo(right.decimalValue());
    }
    return left.equals(right) ? 0 : 1;
  }

  private static String object(Random random, int depth) {
    return Stream.of("a", "Post Code", "b}")
        .filter(key -> random.nextInt(3) > 0)
        .map(key -> "\"" + key + "\":" + value(random, depth + 1))
        .collect(joining(",", "{", "}"));
  }

  private static String value(Random random, int depth) {
    return switch (depth > 2 ? 2 : random.nextInt(5)) {
      case 0 -> object(random, depth);
      case 1 -> "[" + value(random, depth + 1) + "," + value(random, depth + 1) + "]";
      default -> Fuzz.pick(random, SCALARS);
    };
  }
}
