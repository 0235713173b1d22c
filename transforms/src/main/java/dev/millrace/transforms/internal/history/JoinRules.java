package dev.millrace.transforms.internal.history;

import static java.util.Objects.requireNonNull;

import dev.millrace.transforms.internal.UsageException;
import dev.millrace.transforms.internal.history.ChangeSettings.Marker;
import dev.millrace.transforms.internal.history.ChangeSettings.Role;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Tuple;
import dev.millrace.transforms.internal.value.Types;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** The full outer join in time, for one key. Events of both sides share one layout. */
final class JoinRules implements Serializable {
  static final int UNIFIED = Ledger.OUTPUTS;
  static final String SIDE = "__side";
  static final String LEFT = "left";
  static final String RIGHT = "right";

  private static final long serialVersionUID = 1L;

  private final Events layout;
  private final Ledger ledger;
  private final Schema schema;
  private final int side;
  private final int[] identity;
  private final boolean[] fromRight;
  private final int deleteColumn;
  private final @Nullable Serializable deleteValue;

  /** Binds the rules to events whose last column is {@link #SIDE}. */
  JoinRules(Events layout, List<String> preferRight) {
    this.layout = layout;
    ledger = new Ledger(layout);
    schema = Columns.without(layout.columns(), List.of(SIDE));
    side = layout.columns().indexOf(SIDE);
    identity =
        IntStream.concat(
                Arrays.stream(layout.indexes(Role.KEY)),
                Arrays.stream(layout.indexes(Role.SEQUENCE)))
            .toArray();
    fromRight = new boolean[side];
    for (int column : Columns.indexes(schema, preferRight)) {
      fromRight[column] = true;
    }
    Marker marker = layout.settings().deleteWhen();
    deleteColumn = marker == null ? -1 : Columns.index(schema, marker.column());
    deleteValue = marker == null ? null : typed(marker, schema.getField(deleteColumn).getType());
  }

  Schema schema() {
    return schema;
  }

  /** The columns that identify a unified event. */
  List<String> keys() {
    return Arrays.stream(identity).mapToObj(schema::nameOf).toList();
  }

  /** Applies a key's events, which are in sequence order and can be passed over again. */
  void apply(Tuple key, Iterable<Tuple> events, Output out) {
    ledger.record(key, timeline(events, LEFT), out);
    ledger.record(key, timeline(events, RIGHT), out);
    Side left = new Side(timeline(events, LEFT));
    Side right = new Side(timeline(events, RIGHT));
    while (left.head != null || right.head != null) {
      int order =
          left.head == null
              ? 1
              : right.head == null
                  ? -1
                  : layout.compareSequence(left.head.sample(), right.head.sample());
      Tuple instant = requireNonNull(order <= 0 ? left.head : right.head).sample();
      boolean storedLeft = order <= 0 && left.advance();
      boolean storedRight = order >= 0 && right.advance();
      Difference.emit(
          out,
          UNIFIED,
          storedLeft || storedRight ? unify(instant, left.before, right.before) : null,
          unify(instant, left.after, right.after));
    }
  }

  private Tuple unify(Tuple instant, @Nullable Tuple left, @Nullable Tuple right) {
    @Nullable Object[] row = new Object[side];
    for (int i = 0; i < row.length; i++) {
      Object ofLeft = left == null ? null : left.get(i);
      Object ofRight = right == null ? null : right.get(i);
      row[i] = ofLeft == null || (fromRight[i] && ofRight != null) ? ofRight : ofLeft;
    }
    Events.copy(instant, identity, row);
    if (left == null && right == null) {
      row[deleteColumn] = deleteValue;
    }
    return Tuple.of(row);
  }

  private Timeline timeline(Iterable<Tuple> events, String name) {
    Iterator<Tuple> all = events.iterator();
    Iterator<Tuple> ofSide =
        new Iterator<>() {
          private @Nullable Tuple found;

          @Override
          public boolean hasNext() {
            while (found == null && all.hasNext()) {
              Tuple event = all.next();
              found = name.equals(event.get(side)) ? event : null;
            }
            return found != null;
          }

          @Override
          public Tuple next() {
            if (!hasNext()) {
              throw new NoSuchElementException();
            }
            Tuple event = requireNonNull(found);
            found = null;
            return event;
          }
        };
    return new Timeline(layout, ofSide, null);
  }

  private static Serializable typed(Marker marker, FieldType type) {
    return switch (Kind.of(type)) {
      case STRING -> marker.value();
      case BOOLEAN -> Boolean.valueOf(marker.value());
      default ->
          throw new UsageException(
              "Column \"%s\" marks deletes, so it must be STRING or BOOLEAN, but is %s."
                  .formatted(marker.column(), Types.describe(type)));
    };
  }

  /** One side's latest row so far, without this batch and with it; null while it is deleted. */
  private final class Side {
    private final Timeline timeline;
    private @Nullable Moment head;
    private @Nullable Tuple before;
    private @Nullable Tuple after;

    Side(Timeline timeline) {
      this.timeline = timeline;
      head = timeline.next();
    }

    /** Takes the next moment in, and returns whether it had a stored event. */
    boolean advance() {
      Moment moment = requireNonNull(head);
      head = timeline.next();
      after = live(moment.sample());
      Tuple stored = moment.before();
      if (stored != null) {
        before = live(stored);
      }
      return stored != null;
    }

    private @Nullable Tuple live(Tuple event) {
      return layout.kind(event) == EventKind.UPSERT ? event : null;
    }
  }
}
