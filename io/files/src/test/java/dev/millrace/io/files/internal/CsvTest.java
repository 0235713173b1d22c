package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import com.github.luben.zstd.Zstd;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Test;

public class CsvTest extends LandingTestBase {
  private static final String CLEAN = "id,full_name,price\n1,Zoë,1.50\n2,Bo €,1234.00\n3,,7\n";
  private static final List<String> ROWS =
      List.of("1 1|Zoë|1.50", "2 2|Bo €|1234.00", "3 3|null|7.00");

  @Test
  public void filesAsPeopleSaveThemGiveTheCleanResult() throws IOException {
    Map<String, byte[]> forms = new LinkedHashMap<>();
    for (String text :
        List.of(
            CLEAN,
            CLEAN.strip(),
            "\uFEFF\"id\"" + CLEAN.substring(2),
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace("\n", "\r"),
            CLEAN.replace(',', '\t'),
            CLEAN.replace(',', '|'),
            CLEAN.replace(',', ';').replace('.', ',').replace("1234", "1.234"),
            CLEAN.replace("1234.00", "\"1,234.00\""),
            "sep=^\r\n" + CLEAN.replace(',', '^'),
            CLEAN.replace("\n", "\n\n,,\n  \n"),
            "Price list\nExported:,2025-03-16\n\n" + CLEAN,
            "Price list,,\n,,\n" + CLEAN,
            "# made by a, b, c, d\n" + CLEAN,
            CLEAN.replace("\n", ",\n"),
            CLEAN.replace(",", " ,\u00A0 "),
            CLEAN.replace("Zoë", " \"Zoë\" "),
            CLEAN.replace("id,full_name,price", "ID, Full Name,PRICE"),
            "price,id,fullName\n1.50,1,Zoë\n1234.00,2,Bo €\n7,3,\n")) {
      forms.put(text, text.getBytes(UTF_8));
    }
    for (String encoding :
        List.of("UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252")) {
      forms.put(encoding, CLEAN.getBytes(Charset.forName(encoding)));
    }
    forms.put("gzip", Landing.gzip(CLEAN.getBytes(UTF_16LE)));
    forms.put("zstd", Zstd.compress(CLEAN.getBytes(UTF_8)));
    landing.declared = "id BIGINT, full_name STRING, price DECIMAL(9,2)";
    for (Map.Entry<String, byte[]> form : forms.entrySet()) {
      Landing.Batch batch = read("data.txt", form.getValue());
      assertThat(form.getKey(), batch.refusal(), is(""));
      assertThat(form.getKey(), batch.rows("id", "full_name", "price"), is(ROWS));
      assertThat(form.getKey(), batch.skipped(), is(empty()));
    }
  }

  @Test
  public void theHeaderIsFoundWithoutKnownNames() throws IOException {
    Landing.Batch batch = read("a.csv", "Report;;\nBy:;me\na;b;c\n1,5;2,5;x\n3,5;4;y\n");
    assertThat(batch.rows("a", "b", "c"), contains("1 1,5|2,5|x", "2 3,5|4|y"));
    assertThat(batch.warnings(), contains(containsString("Passed over 2 row(s) above the header")));
  }

  @Test
  public void randomCellsWrittenByALibraryComeBackWhereverTheFileIsSplit() throws IOException {
    for (long seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      StringWriter text = new StringWriter();
      List<String> expected = new ArrayList<>();
      try (CsvWriter csv =
          CsvWriter.builder()
              .fieldSeparator(",;\t|".charAt(random.nextInt(4)))
              .lineDelimiter(random.nextBoolean() ? LineDelimiter.CRLF : LineDelimiter.LF)
              .build(text)) {
        csv.writeRecord("a", "b", "c");
        for (int row = 1, rows = seed % 10 == 0 ? 6000 : 20; row <= rows; row++) {
          List<String> cells = List.of(cell(random), cell(random), cell(random));
          csv.writeRecord(cells);
          expected.add(row + " " + String.join("|", cells));
        }
      }
      landing.required = Set.of("a", "b");
      landing.splitBytes = seed % 10 == 0 ? 70_000 : 1 + random.nextInt(200);
      assertThat("seed " + seed, read("a.csv", text.toString()).rows(), is(expected));
    }
  }

  @Test
  public void everyRecordOfRandomBytesIsARowOrMalformedHoweverItIsSplit() throws IOException {
    for (long seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      StringBuilder text = new StringBuilder("a,b\n");
      random.ints(80, 0, 9).forEach(i -> text.append("xy,,\"\n\r é".charAt(i)));
      landing.required = Set.of("a", "b");
      landing.splitBytes = Split.TARGET_BYTES;
      Landing.Batch whole = read("a.csv", text + "\n");
      landing.splitBytes = 1;
      Landing.Batch split = read("a.csv", text + "\n");
      assertThat("seed " + seed, split.rows(), is(whole.rows()));
      assertThat("seed " + seed, split.skipped(), is(whole.skipped()));
      assertThat(
          "seed " + seed,
          (long) whole.rows().size() + whole.skipped().size(),
          is(whole.delivery().parts().get(0).rows()));
    }
  }

  @Test
  public void aBadRowIsSkippedAloneWithItsNumberAndText() throws IOException {
    Landing.Batch batch =
        read("a.csv", "a,b\n1,\"stray\n2,x\n3\n4,\"y\"\n5,x,y\n6,5\" nail\n7,\"open\n8,z\n");
    assertThat(batch.rows(), contains("2 2|x", "4 4|y", "6 6|5\" nail", "8 8|z"));
    assertThat(
        batch.skipped(),
        contains(
            "1 malformed 1,\"stray", "3 malformed 3", "5 malformed 5,x,y", "7 malformed 7,\"open"));
  }

  @Test
  public void aValueOfTheWrongTypeIsRescued() throws IOException {
    landing.declared = "id INT, price DECIMAL(9,2)";
    assertThat(
        read("a.csv", "id,price\nx,\"1,234\"\n2,3\n").rows(),
        contains("1 null|null {\"id\":\"x\",\"price\":\"1,234\"}", "2 2|3.00"));
  }

  @Test
  public void onlyInferredColumnsGetATypeAndAFewBadValuesDoNotTakeItAway() throws IOException {
    landing.inferred = Set.of("seq", "code", "at", "rate");
    Landing.Batch batch =
        read(
            "a.csv",
            "id,seq,code,at,rate\n1,9,007,2025-03-16,1.5\n2,10,100,2025-03-16 10:00:00,2\n3,oops,101,N/A,\n");
    assertThat(
        batch.columns(),
        is("id: STRING, seq: BIGINT, code: STRING, at: TIMESTAMP, rate: DECIMAL(21,1)"));
    assertThat(
        batch.rows("seq", "code").get(2), is("3 null|101 {\"at\":\"N/A\",\"seq\":\"oops\"}"));
  }

  @Test
  public void aSmallFileOfBadValuesDoesNotTurnTheOthersSequenceIntoText() throws IOException {
    landing.inferred = Set.of("seq");
    Landing.Batch batch =
        landing.write("a.csv", "seq\noops\n").write("b.csv", "seq\n9\n10\n").take();
    assertThat(batch.columns(), is("seq: BIGINT"));
    assertThat(batch.rows(), contains("1 null {\"seq\":\"oops\"}", "1 9", "2 10"));
  }

  @Test
  public void linesAroundATableAreKeptAsMalformedOrRescued() throws IOException {
    landing.declared = "id INT, price DECIMAL(9,2)";
    Landing.Batch batch = read("a.csv", "```csv\nid,price\n,$\n1,2\nTotal,2\n```\n");
    assertThat(
        batch.rows(),
        contains("1 null|null {\"price\":\"$\"}", "2 1|2.00", "3 null|2.00 {\"id\":\"Total\"}"));
    assertThat(batch.skipped(), contains("4 malformed ```"));
  }

  @Test
  public void noColumnIsLostToAClashOfNames() throws IOException {
    Landing.Batch batch = read("a.csv", ",City,city,_source_file,,_commit_version\n0,a,b,c,,4\n");
    assertThat(
        batch.columns(),
        is(
            "city_2: STRING, city: STRING, input_source_file: STRING, _commit_version: BIGINT, column_1: STRING"));
    assertThat(batch.rows(), contains("1 a|b|c|4|0"));
  }

  @Test
  public void aMissingColumnIsRefusedWithTheRenameThatWouldHelp() throws IOException {
    landing.required = Set.of("name", "date_of_birth");
    assertThat(
        landing.write("march.csv", "name,DOB\nAl,1990-01-01\n").take().refusal(),
        is(
            "Cannot read "
                + landing.folder
                + "/march.csv: it has no column \"date_of_birth\" (found: name, dob)."
                + " Rename the column, or pass --renameColumns=dob=date_of_birth. The file was not marked as read."));
    landing.renames.put("dob", "date_of_birth");
    assertThat(landing.take().rows("date_of_birth"), contains("1 1990-01-01"));
  }

  @Test
  public void datesThatProveTheOtherOrderRefuseTheFileButOneStrayDoesNot() throws IOException {
    landing.dateFormats.put("born", List.of("dd-MM-yyyy", "MM/dd/yyyy"));
    assertThat(
        read("a.csv", "born\n01/02/1990\n25/12/1990\n").refusal(),
        containsString("\"born\" are day-first (such as 25/12/1990), but MM/dd/yyyy is expected"));
    assertThat(
        read("a.csv", "born\n12/25/1990\n25/12/1990\n31/02/1990\n25-12-1990\n").rows(), hasSize(4));
    landing.inferred = Set.of("at");
    assertThat(
        read("a.csv", "at\n01/02/1990 10:00\n").refusal(),
        containsString("day-first or month-first"));
  }

  @Test
  public void truncatedFilesAreRefused() throws IOException {
    byte[] bytes = CLEAN.repeat(50).getBytes(UTF_8);
    byte[] gzip = Landing.gzip(bytes);
    byte[] zstd = Zstd.compress(bytes);
    for (byte[] cut :
        List.of(
            "a,b,c\n1,2,3\n4,5".getBytes(UTF_8),
            "a,b\n1,\"two\nlin".getBytes(UTF_8),
            Arrays.copyOf(CLEAN.getBytes(UTF_16LE), 51),
            Arrays.copyOf(gzip, 5),
            Arrays.copyOf(gzip, gzip.length - 3),
            Arrays.copyOf(zstd, zstd.length - 3))) {
      assertThat(read("a.csv", cut).refusal(), containsString("truncated"));
      assertThat(landing.marks, is(Map.of()));
    }
  }

  @Test
  public void inputPastALimitIsRefused() throws IOException {
    assertThat(
        read("a.csv", "a,b\n1," + "x".repeat(17 << 20)).refusal(),
        containsString("longer than 16 MiB"));
    assertThat(
        read("a.csv", "a,b\n1,\"" + "2,x\n".repeat(5 << 20) + "\"\n").refusal(),
        containsString("longer than 16 MiB"));
    assertThat(read("a.csv", header(5001)).refusal(), containsString("more than 5,000 columns"));
    assertThat(read("a.csv", header(5000)).delivery().columns().getFieldCount(), is(5000));
    assertThat(
        read("a.xlsx", "PK\u0003\u0004x").refusal(), containsString("not CSV, JSON or Parquet"));
    byte[] blanks = Zstd.compress("\n".repeat(1 << 20).getBytes(UTF_8));
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    IntStream.range(0, 10_000).forEach(i -> bomb.writeBytes(blanks));
    assertThat(
        read("a.csv.zst", bomb.toByteArray()).refusal(), containsString("500 times its size"));
  }

  private static String header(int columns) {
    return IntStream.range(0, columns)
        .mapToObj(i -> "c" + i)
        .collect(Collectors.joining(",", "", "\n"));
  }

  private static String cell(Random random) {
    List<String> pieces = List.of(",", ";", "\t", "|", "\"", "\n", " ", "é", "😀", "x");
    StringBuilder cell = new StringBuilder(random.nextBoolean() ? "\"" : "v");
    random.ints(random.nextInt(6), 0, pieces.size()).forEach(i -> cell.append(pieces.get(i)));
    return cell.append('w').toString();
  }
}
