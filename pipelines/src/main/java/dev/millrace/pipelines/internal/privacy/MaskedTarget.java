package dev.millrace.pipelines.internal.privacy;

import dev.millrace.io.internal.serve.Change;
import dev.millrace.io.internal.serve.Position;
import dev.millrace.io.internal.serve.Receipt;
import dev.millrace.io.internal.serve.ServedTable;
import dev.millrace.io.internal.serve.Target;
import dev.millrace.io.internal.serve.Update;
import dev.millrace.transforms.internal.value.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.SerializableFunction;

/**
 * Gives a target tokens in place of values. The position that the target stores names the masks
 * too, so a table that it holds under other masks, or none, is refilled.
 */
record MaskedTarget(Target target, Masks masks) implements Target {
  @Override
  public String describe() {
    return target.describe();
  }

  @Override
  public String placeOf(String table) {
    return target.placeOf(table);
  }

  @Override
  public Client client() {
    return new MaskingClient(target.client(), masks);
  }

  private static final class MaskingClient implements Client {
    private final Client client;
    private final Masks masks;
    private final Map<ServedTable, MaskedTable> tables = new HashMap<>();

    MaskingClient(Client client, Masks masks) {
      this.client = client;
      this.masks = masks;
    }

    @Override
    public Optional<Position> position(ServedTable table) {
      MaskedTable masked = masked(table);
      return client.position(masked.table).map(masked::inLake);
    }

    @Override
    public void begin(Update update) {
      client.begin(masked(update.table()).update(update));
    }

    @Override
    public Receipt write(Update update, List<Change> changes) {
      MaskedTable masked = masked(update.table());
      return client.write(masked.update(update), masked.changes(changes));
    }

    @Override
    public void finish(Update update, List<Receipt> receipts) {
      client.finish(masked(update.table()).update(update), receipts);
    }

    @Override
    public void apply(Update update, List<Change> changes) {
      MaskedTable masked = masked(update.table());
      client.apply(masked.update(update), masked.changes(changes));
    }

    @Override
    public void close() {
      client.close();
    }

    private MaskedTable masked(ServedTable table) {
      return tables.computeIfAbsent(table, unused -> new MaskedTable(table, masks));
    }
  }

  private static final class MaskedTable {
    private final ServedTable table;
    private final String fingerprint;
    private final SerializableFunction<Tuple, Tuple> keys;
    private final SerializableFunction<Tuple, Tuple> rows;

    MaskedTable(ServedTable clear, Masks masks) {
      Schema columns = clear.columns();
      Map<String, String> checks = new TreeMap<>(clear.checks());
      for (int position : masks.positionsIn(columns)) {
        checks
            .values()
            .removeIf(check -> List.of(check.split("\\W+")).contains(columns.nameOf(position)));
      }
      table =
          new ServedTable(
              clear.name(), masks.apply(columns), clear.keys(), clear.indexes(), checks);
      fingerprint = masks.fingerprint(columns);
      keys = masks.rows(clear.keyColumns());
      rows = masks.rows(columns);
    }

    Update update(Update clear) {
      Position from = clear.from();
      return new Update(
          clear.id(), table, from == null ? null : inTarget(from), inTarget(clear.to()));
    }

    List<Change> changes(List<Change> clear) {
      List<Change> masked = new ArrayList<>(clear.size());
      for (Change change : clear) {
        Tuple row = change.row();
        masked.add(new Change(keys.apply(change.key()), row == null ? null : rows.apply(row)));
      }
      return masked;
    }

    Position inLake(Position held) {
      String shape = held.shape();
      return withShape(
          held, shape.startsWith(fingerprint) ? shape.substring(fingerprint.length()) : "");
    }

    private Position inTarget(Position position) {
      return withShape(position, fingerprint + position.shape());
    }

    private static Position withShape(Position position, String shape) {
      return new Position(position.tableId(), position.version(), position.commitId(), shape);
    }
  }
}
