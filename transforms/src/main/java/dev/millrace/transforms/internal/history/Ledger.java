package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.internal.history.ChangeSettings.Option;
import dev.millrace.transforms.internal.history.ChangeSettings.Role;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.jspecify.annotations.Nullable;

/** Accounts for a key's new events: which to store, which repeat another and which lose a tie. */
final class Ledger implements Serializable {
  /** The outputs that a ledger writes to, which come first among those of its step. */
  static final int EVENTS = 0;

  static final int CONFLICTS = 1;
  static final int DUPLICATES = 2;

  /** The first output that is the caller's own. */
  static final int OUTPUTS = 3;

  private static final long serialVersionUID = 1L;

  private static final Schema CONFLICT =
      Schema.builder()
          .addStringField("key")
          .addStringField("sequence")
          .addStringField("kept")
          .addStringField("discarded")
          .build();

  private final Events layout;

  Ledger(Events layout) {
    this.layout = layout;
  }

  /** A step with the ledger's outputs, and then the given ones. */
  Step step(String name, List<Schema> more) {
    List<Schema> schemas =
        new ArrayList<>(List.of(layout.storedSchema(), CONFLICT, layout.keySchema()));
    schemas.addAll(more);
    return Step.into(name, schemas.toArray(Schema[]::new));
  }

  /** Passes over a key's timeline, and returns whether any of it was stored before. */
  boolean record(Tuple key, Timeline timeline, Output out) {
    boolean known = false;
    Tuple previous = null;
    for (Moment moment = timeline.next(); moment != null; moment = timeline.next()) {
      known |= moment.before() != null;
      if (!moment.implied() || !repeats(moment, previous)) {
        store(moment, out);
      }
      if (moment.events().size() > 1) {
        reportLosers(moment, out);
      }
      countRepeats(key, moment, out);
      previous = moment.sample();
    }
    return known;
  }

  /**
   * Stores the new truncates, or the marks of the new snapshots, which are no rows of the input.
   */
  void recordKeyless(Tuple key, Timeline timeline, Output out) {
    for (Moment moment = timeline.next(); moment != null; moment = timeline.next()) {
      if (moment.before() == null) {
        out.emit(EVENTS, layout.toStored(moment.sample()));
      }
      if (!layout.settings().has(Option.SNAPSHOTS)) {
        countRepeats(key, moment, out);
      }
    }
  }

  private static void countRepeats(Tuple key, Moment moment, Output out) {
    for (int i = 0; i < moment.repeats(); i++) {
      out.emit(DUPLICATES, key);
    }
  }

  private boolean repeats(Moment moment, @Nullable Tuple previous) {
    return previous != null
        && moment.events().size() == 1
        && layout.compareContent(previous, moment.sample()) == 0;
  }

  private void store(Moment moment, Output out) {
    for (int i = 0; i < moment.events().size(); i++) {
      Tuple event = moment.events().get(i);
      EventKind kind = layout.kind(event);
      boolean needed = kind != EventKind.TRUNCATE && (i == 0 || !kind.isSilent());
      if (needed && (moment.implied() || layout.isNew(event))) {
        out.emit(EVENTS, layout.toStored(event));
      }
    }
  }

  /** An event is reported once, in the batch in which it first loses. */
  private void reportLosers(Moment moment, Output out) {
    Tuple winner = moment.sample();
    Tuple before = moment.before();
    for (Tuple event : moment.events()) {
      boolean reported = before != null && !layout.isNew(event) && loses(event, before);
      if (!reported && loses(event, winner)) {
        out.emit(
            CONFLICTS,
            Tuple.of(
                text(Role.KEY, winner), text(Role.SEQUENCE, winner), json(winner), json(event)));
      }
    }
  }

  private boolean loses(Tuple event, Tuple winner) {
    EventKind kind = layout.kind(event);
    return !kind.isSilent()
        && layout.compareContent(event, winner) < 0
        && (kind != EventKind.TRUNCATE || layout.kind(winner) == EventKind.UPSERT);
  }

  private String text(Role role, Tuple event) {
    Schema schema = Columns.select(layout.columns(), layout.names(role));
    Tuple values = event.select(layout.indexes(role));
    return values.size() == 1
        ? JsonText.plain(schema.getField(0).getType(), values.require(0, Object.class))
        : JsonText.of(schema, values);
  }

  /** In name order and without nulls, so that a column added later does not change the text. */
  private String json(Tuple event) {
    Schema columns = layout.columns();
    List<String> names =
        columns.getFieldNames().stream()
            .filter(name -> event.get(columns.indexOf(name)) != null)
            .sorted()
            .toList();
    Schema schema = Columns.select(columns, names);
    Tuple values = event.select(Columns.indexes(columns, names));
    EventKind kind = layout.kind(event);
    return kind == EventKind.UPSERT
        ? JsonText.of(schema, values)
        : JsonText.of(
            Columns.append(schema, Field.of("__event", FieldType.STRING)),
            values.append(kind.name().toLowerCase(Locale.ROOT)));
  }
}
