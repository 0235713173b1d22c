package dev.millrace.pipelines.internal.upi;

import dev.millrace.io.delta.internal.TableSnapshot;
import dev.millrace.io.delta.internal.data.Projection;
import dev.millrace.io.delta.internal.data.Slice;
import dev.millrace.io.delta.internal.log.DataFile;
import dev.millrace.pipelines.internal.lake.Lake;
import dev.millrace.transforms.internal.value.Columns;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** The payments of all merchants from an hour on, and how many of them succeeded. */
public record SuccessRate(Instant since, long payments, long successes) {
  /** The hours held while the table is read. Each has a payment, and most have many. */
  private static final int MOST_HOURS = 1_000;

  /**
   * Takes the newest hour that has begun, and earlier ones until there are enough payments.
   *
   * @return empty if the table has too few
   */
  public static Optional<SuccessRate> latest(Lake lake, long enough, Instant now)
      throws IOException {
    Optional<TableSnapshot> totals = TableSnapshot.load(lake.location(UpiJob.TOTALS));
    if (totals.isEmpty()) {
      return Optional.empty();
    }
    SuccessRate sum = new SuccessRate(now, 0, 0);
    for (SuccessRate hour : newestHours(totals.get(), now).descendingMap().values()) {
      sum = hour.plus(sum);
      if (sum.payments >= enough) {
        return Optional.of(sum);
      }
    }
    return Optional.empty();
  }

  private static NavigableMap<Instant, SuccessRate> newestHours(TableSnapshot totals, Instant now)
      throws IOException {
    List<String> columns =
        List.of(MerchantTotals.HOUR, MerchantTotals.COUNT, MerchantTotals.SUCCESSES);
    Projection projection = totals.projection(Columns.select(totals.schema(), columns));
    NavigableMap<Instant, SuccessRate> hours = new TreeMap<>();
    for (DataFile file : totals.files()) {
      projection.forEachLive(
          Slice.whole(file),
          (row, index) -> {
            Instant hour = row.require(0, Instant.class);
            if (!hour.isAfter(now)) {
              hours.merge(
                  hour,
                  new SuccessRate(hour, row.require(1, Long.class), row.require(2, Long.class)),
                  SuccessRate::plus);
              if (hours.size() > MOST_HOURS) {
                hours.pollFirstEntry();
              }
            }
          });
    }
    return hours;
  }

  private SuccessRate plus(SuccessRate later) {
    return new SuccessRate(since, payments + later.payments, successes + later.successes);
  }
}
