package dev.millrace.operations;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.scenarios.Cli;
import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Erases one person from each pipeline. Every value of theirs holds "zqxwz", and every input file
 * has other people too.
 */
@RunWith(Parameterized.class)
public class ForgetPipelinesTest {
  private static final List<String> PERSON = List.of("zqxwz");
  private static final String UPI =
      "transaction_id,transaction_timestamp,transaction_amount,status,merchant_id,customer_id,customer_mobile,_change_type,_commit_version";
  private static final String ORDERS = "id,region,amount,note,op,seq";
  private static final List<String> FIRST_ORDERS =
      List.of(
          ORDERS,
          "zqxwz1,north,10,zqxwz-a,,1",
          "a1,north,5,kept,,1",
          "zqxwz1,north,11,zqxwz-b,,1",
          "a1,north,6,won,,1",
          "zqxwz1,south,1,zqxwz-no-sequence,,",
          ",south,1,no-key,,3");
  private static final List<String> LATER_ORDERS =
      List.of(
          ORDERS,
          "zqxwz1,south,20,zqxwz-c,,2",
          "a2,south,7,kept,,2",
          "zqxwz1,zqxwz-torn,1,2,3,4,5,6,7",
          "a3,torn,1,2,3,4,5,6,7");

  private static final String CHANGES =
      "--input=IN --table=t --keys=id --sequenceBy=seq --deleteWhen=op=D";
  private static final String APPLICATIONS = "name,email,date_of_birth,mobile_no";
  private static final String USERS = "user_id,cpf,email,city,first_name,dt_current_timestamp";
  private static final String PRODUCTS = "product_id,name,parent_id,effective_date";
  private static final String EVENTS = "who,event_id,product_code,timestamp,device";

  private static final List<Case> CASES =
      List.of(
          new Case(
              "apply-changes",
              CHANGES + " --previousColumns=note",
              "zqxwz1",
              FIRST_ORDERS,
              LATER_ORDERS,
              "t_history",
              "SELECT * FROM t_history WHERE id LIKE 'a%'",
              List.of("SELECT count(*) FROM conflicts", "1")),
          new Case(
              "aggregate",
              CHANGES + " --groupBy=region --measures=n=count(*),top=max(note)",
              "zqxwz1",
              FIRST_ORDERS,
              LATER_ORDERS,
              "bronze_t",
              "SELECT * FROM t WHERE region = 'north'",
              List.of("SELECT * FROM t ORDER BY 1", "north|1|won", "south|1|kept")),
          new Case(
              "membership",
              "--input=IN --export=OUT",
              "ZQXWZ@example.com",
              List.of(
                  APPLICATIONS,
                  "Zqxwzara Lee,zqxwz@example.com,1990-01-02,87654321",
                  "Ann Lee,ann@example.com,1990-01-02,12345678"),
              List.of(
                  APPLICATIONS,
                  "Zqxwzara Lee,Zqxwz@Example.com,1990-01-02,zqxwz-phone",
                  "Bo Lee,bo@example.com,1990-01-02,12345678",
                  "Zqxwzara,Lee,zqxwz@example.com,1,2,3"),
              "gold_successful_applications",
              "SELECT * FROM gold_successful_applications WHERE first_name IN ('Ann', 'Bo')",
              List.of(
                  "SELECT first_name, right(membership_id, 2) FROM gold_successful_applications ORDER BY 1",
                  "Ann|_2",
                  "Bo|_3")),
          new Case(
              "users",
              "--mongoUsers=IN --crmUsers=IN --key=cpf --asOf=2025-06-01",
              "zqxwz.456-00",
              List.of(
                  USERS,
                  "1,zqxwz.456-00,zqxwz@example.com,Zqxwzville,Zqxwzara,2025-01-01 10:00:00",
                  "2,111,a@example.com,Recife,Ana,2025-01-01 10:00:00"),
              List.of(
                  USERS,
                  "1,zqxwz.456-00,zqxwz2@example.com,Recife,Zqxwzara,2025-02-01 10:00:00",
                  "1,zqxwz.456-00,,Zqxwzburg,,2025-03-01 10:00:00",
                  "2,111,b@example.com,Recife,Ana,2025-02-01 10:00:00"),
              "gold_user_change_audit",
              "SELECT * FROM silver_users_history WHERE cpf = '111'",
              List.of("SELECT city, total_users FROM gold_user_demographics", "Recife|1")),
          new Case(
              "taxonomy",
              "--input=IN",
              "zqxwz1",
              List.of(
                  PRODUCTS,
                  "r,Root,,2025-01-01",
                  "zqxwz1,Zqxwz first,r,2025-01-01",
                  "a,Pans,r,2025-01-01"),
              List.of(
                  PRODUCTS,
                  "\" zqxwz1 \",Zqxwz second,r,2025-02-01",
                  "zqxwz1,Zqxwz held,nowhere,2025-03-01",
                  "zqxwz1,Zqxwz bad,r,never",
                  "a,Pots,r,2025-02-01"),
              "product_taxonomy_pending",
              "SELECT * FROM product_taxonomy_history WHERE product_id = 'a'",
              List.of(
                  "SELECT category_path FROM product_taxonomy_current ORDER BY 1",
                  "Root",
                  "Root > Pots")),
          // The second file is dated so much later that the first one's raw partition expires.
          new Case(
              "sessions",
              "--input=IN --userColumn=who --userActions=*",
              "zqxwz1",
              List.of(
                  EVENTS,
                  "zqxwz1,zqxwz-e1,p,2025-01-01 10:00:00,zqxwz-phone",
                  "a,e1,p,2025-01-01 10:00:00,laptop"),
              List.of(
                  EVENTS,
                  "zqxwz1,zqxwz-e2,p,2025-03-01 10:00:00,zqxwz-phone",
                  "zqxwz1,zqxwz-e3,p,,zqxwz-phone",
                  "a,e2,p,2025-03-01 10:00:00,laptop"),
              "ods_sessions",
              "SELECT * FROM ods_events WHERE user_id = 'a'",
              List.of(
                  "SELECT count(*), (SELECT count(*) FROM raw_events) FROM ods_sessions", "2|1")),
          // "gave" moves from the person to another, and "zqxwz-got" the other way.
          new Case(
              "upi",
              "--input=IN",
              "zqxwz1",
              List.of(
                  UPI,
                  "zqxwz-t1,2025-01-01 10:00:00,10,SUCCESS,m,zqxwz1,zqxwz-99,insert,1",
                  "zqxwz-t2,2025-01-01 10:00:00,20,SUCCESS,m,zqxwz1,zqxwz-99,insert,1",
                  "gave,2025-01-01 10:00:00,30,SUCCESS,m,zqxwz1,zqxwz-99,insert,1",
                  "zqxwz-got,2025-01-01 10:00:00,40,SUCCESS,m,a,11,insert,1",
                  "own,2025-01-01 10:00:00,50,SUCCESS,m,a,11,insert,1"),
              List.of(
                  UPI,
                  "zqxwz-t2,,,,,,,delete,2",
                  "gave,2025-01-01 10:00:00,30,SUCCESS,m,zqxwz1,zqxwz-99,update_preimage,2",
                  "gave,2025-01-01 10:00:00,30,SUCCESS,m,b,22,update_postimage,2",
                  "zqxwz-got,2025-01-01 10:00:00,40,SUCCESS,m,a,11,update_preimage,2",
                  "zqxwz-got,2025-01-01 10:00:00,40,SUCCESS,m,zqxwz1,zqxwz-99,update_postimage,2",
                  "zqxwz-t3,2025-01-01 10:00:00,-1,SUCCESS,m,zqxwz1,zqxwz-99,insert,2"),
              "upi_transactions",
              "SELECT * FROM upi_transactions WHERE customer_id <> 'zqxwz1'",
              List.of(
                  "SELECT txn_count, txn_amount, unique_customers FROM merchant_aggregations",
                  "2|80.00|2")));

  @Rule public final Lake lake = new Lake();

  private final Case given;

  public ForgetPipelinesTest(Case given) {
    this.given = given;
  }

  /**
   * @param flags those of run, with IN for the input's folder
   * @param stored a table in which subject must find the person
   * @param others a query whose result the erasure must not change
   * @param totals a query, and then the rows that it gives once the person is gone
   */
  public record Case(
      String pipeline,
      String flags,
      String key,
      List<String> first,
      List<String> later,
      String stored,
      String others,
      List<String> totals) {
    @Override
    public String toString() {
      return pipeline;
    }
  }

  @Parameterized.Parameters(name = "{0}")
  public static List<Case> cases() {
    return CASES;
  }

  @Test
  public void noByteOfThePersonIsLeftAndNeitherAReplayNorARebuildBringsOneBack()
      throws IOException {
    Path first = write("2025-01-01", given.first);
    run();
    Path later = write("2025-03-01", given.later);
    run();
    List<String> others = lake.rows(given.others + " ORDER BY ALL");
    String quarantined = "SELECT * FROM quarantine WHERE record NOT ILIKE '%zqxwz%' ORDER BY ALL";
    List<String> othersQuarantined = lake.rows(quarantined);
    assertThat(traces(), hasItem(containsString("_delta_log")));
    assertThat(traces(), hasItem(containsString(".parquet")));
    JsonNode stored = subject();
    assertThat(
        stored.path("tables").path(given.stored).toString().toLowerCase(Locale.ROOT),
        containsString("zqxwz"));
    for (String table : List.of("quarantine", "conflicts")) {
      assertEquals(
          table,
          lake.value("SELECT count(*) FROM %s t WHERE t::TEXT ILIKE '%%zqxwz%%'".formatted(table)),
          String.valueOf(stored.path("tables").path(table).size()));
    }

    Cli.Result forgotten = ask("forget").succeeds();

    assertEquals(List.of(), traces());
    assertThat(forgotten.out(), containsString(later.toString()));
    assertEquals(!given.pipeline.equals("sessions"), forgotten.out().contains(first.toString()));
    assertEquals(others, lake.rows(given.others + " ORDER BY ALL"));
    assertEquals(othersQuarantined, lake.rows(quarantined));
    assertEquals(given.totals.subList(1, given.totals.size()), lake.rows(given.totals.get(0)));
    subject().path("tables").forEach(rows -> assertEquals("[]", rows.toString()));

    write("2025-03-02", given.first);
    write("2025-03-03", given.later);
    assertThat(run().out(), containsString("rows of erased keys, dropped: "));
    Cli.millrace("verify", lake.flag()).succeeds();
    run("--fullRefresh");
    assertEquals(List.of(), traces());
    assertEquals(others, lake.rows(given.others + " ORDER BY ALL"));
  }

  private Path write(String day, List<String> lines) throws IOException {
    return lake.write("in/" + day + ".csv", lines.toArray(String[]::new));
  }

  private Cli.Result run(String... more) {
    String flags = given.flags + " --parquetOutput=OUT " + String.join(" ", more);
    return lake.run(
            given.pipeline,
            Stream.of(flags.split(" +"))
                .map(
                    flag ->
                        flag.replace("=IN", "=" + lake.path("in"))
                            .replace("=OUT", "=" + lake.path("out")))
                .toArray(String[]::new))
        .succeeds();
  }

  private Cli.Result ask(String command) {
    return Cli.millrace(command, lake.flag(), "--pipeline=" + given.pipeline, "--key=" + given.key);
  }

  private JsonNode subject() throws IOException {
    return new ObjectMapper().readTree(ask("subject").succeeds().out());
  }

  private List<String> traces() throws IOException {
    return Traces.of(PERSON, lake.folder(), lake.path("out"));
  }
}
