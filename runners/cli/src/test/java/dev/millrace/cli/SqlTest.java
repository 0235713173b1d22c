package dev.millrace.cli;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.endsWith;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasItems;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;

public class SqlTest {
  @ClassRule public static final Lake LAKE = new Lake();

  @BeforeClass
  public static void fillTheLake() throws IOException {
    LAKE.write(
        "in/a.csv",
        "name,email,date_of_birth,mobile_no",
        "Ann Lee,ann@example.com,1990-01-02,12345678");
    LAKE.run("membership", "--input=" + LAKE.path("in")).succeeds();
    LAKE.write("lake/notes/readme.txt", "not a table");
  }

  @Test
  public void jsonLinesKeepTypes() {
    assertEquals(
        """
        {"n":1,"d":1.50,"big":170141183460469231731687303715884105727,"nan":"NaN","z":null,\
        "day":"2025-03-16","t":"2025-03-16T04:30:00.000001Z","local":"2025-03-16T10:00:00",\
        "b":"YQ==","a":[1,null],"s":{"t":["2025-03-16T00:00:00Z"],"m":{"1":true}},"n_1":2}
        """,
        LAKE.sql(
                "jsonl",
                """
                SELECT 1 AS n, 1.50 AS d, 170141183460469231731687303715884105727 AS big,
                  'nan'::DOUBLE AS nan, NULL AS z, DATE '2025-03-16' AS day,
                  TIMESTAMPTZ '2025-03-16 10:00:00.000001+05:30' AS t,
                  TIMESTAMP '2025-03-16 10:00:00' AS local, 'a'::BLOB AS b, [1, NULL] AS a,
                  {t: [TIMESTAMPTZ '2025-03-16'], m: MAP {1: true}} AS s, 2 AS n
                """)
            .succeeds()
            .out());
  }

  @Test
  public void csvKeepsTextAsTextInASpreadsheet() {
    assertEquals(
        "'=h,n,t,q,z,e,a\n'=1+1,-5,'-5,\"a,\"\"b\"\"\",,\"\",\"[\"\"x\"\"]\"\n",
        LAKE.sql(
                "csv",
                "SELECT '=1+1' AS \"=h\", -5 AS n, '-5' AS t, 'a,\"b\"' AS q, NULL AS z, '' AS e,"
                    + " ['x'] AS a")
            .succeeds()
            .out());
  }

  @Test
  public void aTableAlignsItsColumnsAndSpellsOutControlCharacters() {
    assertEquals(
        """
        text          n
        ---------  ----
        a\\n\\u001b     1
        東京       NULL
        (2 rows)
        """,
        LAKE.sql("table", "FROM (VALUES ('a' || chr(10) || chr(27), 1), ('東京', NULL)) t(text, n)")
            .succeeds()
            .out());
    assertThat(LAKE.sql("table", "FROM range(2500)").out(), endsWith("2499\n(2,500 rows)\n"));
  }

  @Test
  public void tablesAreListedDescribedAndFoundInAnyCase() {
    assertThat(
        LAKE.rows("SHOW TABLES"),
        allOf(hasItems("quarantine", "silver_applications"), not(hasItem("notes"))));
    assertThat(LAKE.rows("DESCRIBE quarantine"), hasItem(startsWith("reasons|VARCHAR[]|")));
    assertEquals("0", LAKE.value("SELECT count(*) FROM conflicts"));
    assertEquals(
        "Lee", LAKE.value("WITH s AS (FROM Silver_Applications) SELECT last_name FROM s;"));
    assertEquals(
        "BIGINT",
        LAKE.value(
            "SELECT data_type FROM information_schema.columns WHERE column_name = 'source_row'"));
    assertThat(
        LAKE.sql("csv", "EXPLAIN FROM silver_applications").out(), containsString("PARQUET"));
  }

  @Test
  public void aWrongQueryIsOneLineThatNamesWhatIsThere() {
    LAKE.sql("csv", "FROM quarantin")
        .fails(2, "(there are: bronze_applications, ")
        .fails(2, "Did you mean \"quarantine\"?");
    LAKE.sql("csv", "FROM notes").fails(2, "There is no table \"notes\"");
    LAKE.sql("csv", "SELEC 1").fails(2, "syntax error at or near \"SELEC\"");
    LAKE.sql("csv", "SELECT reason FROM quarantine")
        .fails(
            2, "Error: Cannot run the query. Binder Error: Referenced column \"reason\" not found");
    LAKE.sql("json", "SELECT 1").fails(2, "Did you mean \"jsonl\"?");
    Cli.millrace("sql", LAKE.flag()).fails(2, "Give one query");
    Cli.millrace("sql", "--lake=" + LAKE.path("absent"), "SELECT 1").fails(2, "There is no lake");
  }

  @Test
  public void anErrorInALateRowIsNotTakenForTheEndOfTheResult() {
    LAKE.sql(
            "csv",
            "SELECT (CASE WHEN range < 900000 THEN '1' ELSE 'x' END)::INT FROM range(900001)")
        .fails(2, "Conversion Error");
  }

  @Test
  public void nothingIsWrittenAndNoOtherFileIsRead() {
    Path out = LAKE.path("out");
    for (String statement :
        List.of(
            "COPY quarantine TO '" + out + "'",
            "EXPLAIN ANALYZE COPY quarantine TO '" + out + "'",
            "SELECT 1; COPY quarantine TO '" + out + "'",
            "ATTACH '" + out + "'",
            "LOAD json",
            "SET threads = 1",
            "DELETE FROM quarantine")) {
      LAKE.sql("csv", statement).fails(2, "sql only reads");
    }
    assertFalse(Files.exists(out));
    Path input = LAKE.path("in/a.csv");
    LAKE.sql("csv", "FROM read_text('" + input + "')").fails(2, "cannot call read_text()");
    assertEquals("", LAKE.sql("csv", "FROM '" + input + "'").fails(2, "a.csv").out());
    LAKE.sql("csv", "SELECT 1; SELECT 2").fails(2, "found 2");
  }

  @Test
  public void aBrokenTableHindersOnlyTheQueriesThatReadIt() throws IOException {
    Path log = LAKE.write("lake/broken/_delta_log/00000000000000000000.json", "{");
    try {
      assertEquals("1", LAKE.value("SELECT count(*) FROM silver_applications"));
      assertThat(LAKE.rows("SHOW TABLES"), hasItem("broken"));
      LAKE.sql("csv", "FROM broken").fails(1, "broken");
    } finally {
      Files.delete(log);
    }
  }
}
