package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/**
 * A first load and one later batch.
 *
 * @param name that of its SQL scripts
 * @param rows in the first load
 * @param more rows in the later batch
 * @param results for each table, the columns on which all contenders must agree
 */
record Workload(
    String name,
    long rows,
    long keys,
    long more,
    List<String> command,
    Map<String, String> results) {
  static final Workload CHANGES =
      new Workload(
          "changes",
          5_000_000,
          1_000_000,
          50_000,
          List.of(
              "apply-changes",
              "--table=customers",
              "--keys=id",
              "--sequenceBy=seq",
              "--deleteWhen=op=DELETE",
              "--exceptColumns=seq,op"),
          Map.of(
              "bronze_customers", "id, seq, op, name, email, city",
              "customers_history", "id, name, email, city, __START_AT, __END_AT, __CURRENT",
              "customers_current", "id, name, email, city"));
  static final Workload SESSIONS =
      new Workload(
          "sessions",
          10_000_000,
          100_000,
          333_330,
          List.of("sessions"),
          Map.of(
              "raw_events",
              "user_id, event_id, product_code, epoch_us(\"timestamp\")",
              "ods_events",
              "user_id, event_id, product_code, epoch_us(\"timestamp\"), is_user_action, time_diff,"
                  + " is_new_session, epoch_us(session_start_time), session_id, pdate",
              "ods_sessions",
              "session_id, user_id, product_code, epoch_us(session_start_time),"
                  + " epoch_us(session_end_time), event_count, action_count"));
  static final Workload UPI =
      new Workload(
          "upi",
          5_000_000,
          1_000_000,
          50_000,
          List.of("upi"),
          Map.of(
              "bronze_upi_transactions",
              "transaction_id, transaction_amount, _change_type, _commit_version",
              "upi_transactions",
              "transaction_id, epoch_us(transaction_timestamp), transaction_amount, status,"
                  + " merchant_id, merchant_name, merchant_category, customer_id, customer_mobile,"
                  + " location_city, location_state, payment_instrument, acquirer_id, issuer_id,"
                  + " additional_info['channel']",
              "merchant_aggregations",
              "epoch_us(agg_hour), merchant_id, merchant_name, merchant_category, txn_count,"
                  + " txn_amount, success_count, success_amount, failed_count, refunded_count,"
                  + " success_rate, unique_customers, epoch_us(first_txn_at), epoch_us(last_txn_at)"));
  static final List<Workload> ALL = List.of(CHANGES, SESSIONS, UPI);

  Workload resized(long newRows, long newKeys, long newMore) {
    return new Workload(name, newRows, newKeys, newMore, command, results);
  }

  Workload shrunk(long by) {
    return resized(rows / by, keys / by, more / by);
  }

  /** The folder of batch 1 or 2, which is generated on first use. */
  Path input(int batch) throws IOException, SQLException {
    Path folder = Bench.WORK.resolve("input/%s-%d-%d-%d".formatted(name, rows, keys, more));
    if (!Files.exists(folder.resolve("complete"))) {
      Map<String, ?> values =
          Map.of(
              "rows", rows,
              "keys", keys,
              "more", more,
              "first", Files.createDirectories(folder.resolve("1")),
              "second", Files.createDirectories(folder.resolve("2")));
      DuckDb.run(Script.statements("input/" + name + ".sql", 1, values));
      Files.createFile(folder.resolve("complete"));
    }
    return folder.resolve(Integer.toString(batch));
  }
}
