package dev.millrace.cli.internal.report;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.cli.internal.console.Text;
import dev.millrace.cli.internal.sql.LakeQuery;
import dev.millrace.cli.internal.status.Status;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Charts of the result tables that the lake has. Each sums over people, and names none. */
record ResultCharts(@Nullable Ring segments, @Nullable Chart sessions, @Nullable Chart merchants) {
  private static final String SEGMENTS =
      "SELECT age_group, sum(user_count) FROM gold_user_segments GROUP BY 1 ORDER BY 1";

  private static final String SESSION_LENGTHS =
      """
      SELECT label, count(millis)
      FROM (VALUES (0, 1, '0'), (1, 60000, '0–1'), (60000, 300000, '1–5'),
          (300000, 900000, '5–15'), (900000, 3600000, '15–60'),
          (3600000, 9223372036854775807, '60+')) AS bands(least, most, label)
        LEFT JOIN (SELECT epoch_ms(session_end_time) - epoch_ms(session_start_time) AS millis
          FROM ods_sessions) ON millis >= bands.least AND millis < bands.most
      GROUP BY label, bands.least ORDER BY bands.least""";

  private static final String MERCHANTS =
      """
      SELECT coalesce(arg_max(merchant_name, agg_hour), merchant_id), sum(txn_amount),
        sum(success_count), sum(txn_count)
      FROM merchant_aggregations GROUP BY merchant_id ORDER BY 2 DESC, merchant_id LIMIT 6""";

  static ResultCharts of(Status status) throws IOException {
    List<Chart.Amount> segments =
        query(status, "users", "gold_user_segments", SEGMENTS, ResultCharts::count);
    List<Chart.Amount> sessions =
        query(status, "sessions", "ods_sessions", SESSION_LENGTHS, ResultCharts::count);
    List<Chart.Amount> merchants =
        query(status, "upi", "merchant_aggregations", MERCHANTS, ResultCharts::merchant);
    return new ResultCharts(
        segments.isEmpty() ? null : Ring.of(segments),
        chart("Session lengths", "Sessions by minutes from first to last event", sessions),
        chart("Merchant totals", "The greatest amounts, with success rates", merchants));
  }

  boolean any() {
    return segments != null || sessions != null || merchants != null;
  }

  private static @Nullable Chart chart(String title, String note, List<Chart.Amount> amounts) {
    return amounts.isEmpty() ? null : Chart.scaled(title, note, "amounts", amounts);
  }

  /** Another pipeline may have a table of the same name, with other columns. */
  private static List<Chart.Amount> query(
      Status status,
      String job,
      String name,
      String query,
      LakeQuery.RowReader<Chart.Amount> reader)
      throws IOException {
    boolean hasRows =
        status.tables().stream()
            .filter(table -> table.name().equals(name) && job.equals(table.pipeline()))
            .anyMatch(table -> requireNonNullElse(table.rows(), 0L) > 0);
    return hasRows ? LakeQuery.select(status.lake(), name, query, reader) : List.of();
  }

  private static Chart.Amount count(ResultSet row) throws SQLException {
    return new Chart.Amount(row.getString(1), "", Chart.brief(row.getLong(2)), row.getDouble(2));
  }

  private static Chart.Amount merchant(ResultSet row) throws SQLException {
    BigDecimal amount = row.getBigDecimal(2);
    return new Chart.Amount(
        Text.printable(row.getString(1)),
        Text.percent(row.getLong(3), row.getLong(4)),
        String.format(Locale.ROOT, "%,.2f", amount),
        amount.doubleValue());
  }
}
