package dev.millrace.transforms.internal.history;

import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.history.ChangeSettings.Option;
import dev.millrace.transforms.internal.pack.Emitter;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.pack.Step;
import dev.millrace.transforms.internal.quality.Checker;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/** The step that parts input rows into events and rejected rows. */
final class ReadEvents implements Emitter<Tuple> {
  static final int EVENTS = 0;
  static final int REJECTED = 1;

  /** A second copy of the events that have no key. */
  static final int KEYLESS = 2;

  private static final long serialVersionUID = 1L;

  private final Events layout;
  private final EventReader reader;
  private final boolean snapshots;
  private final UnaryStep finishing;
  private transient @Nullable Tuple lastSnapshot;

  /** A last change to each event. */
  @FunctionalInterface
  interface UnaryStep extends UnaryOperator<Tuple>, Serializable {}

  ReadEvents(Events layout, Schema input, UnaryStep finishing) {
    this.layout = layout;
    this.reader = new EventReader(layout, input);
    this.snapshots = layout.settings().has(Option.SNAPSHOTS);
    this.finishing = finishing;
  }

  List<PackedRows> applyTo(String name, PackedRows input) {
    Schema rejected = Checker.withReasons(input.schema());
    Step step =
        layout.settings().hasKeylessEvents()
            ? Step.into(name, layout.schema(), rejected, layout.schema())
            : Step.into(name, layout.schema(), rejected);
    return step.eachRow(input, this);
  }

  @Override
  public void emit(Tuple row, Output out) {
    EventKind kind = reader.kind(row);
    if (snapshots && reader.hasSequence(row)) {
      markSnapshot(reader.event(row, EventKind.TRUNCATE, true), out);
    }
    List<String> faults = reader.faults(row, kind);
    if (kind == null || !faults.isEmpty()) {
      if (kind == null || !kind.isStandIn()) {
        out.emit(REJECTED, row.append(faults));
      }
    } else if (kind != EventKind.TRUNCATE) {
      out.emit(EVENTS, finishing.apply(reader.event(row, kind, true)));
    } else if (!snapshots) {
      emitKeyless(reader.event(row, kind, true), out);
    }
  }

  @Override
  public void finish(Output out) {
    lastSnapshot = null;
  }

  private void markSnapshot(Tuple mark, Output out) {
    if (lastSnapshot == null || layout.compareSequence(lastSnapshot, mark) != 0) {
      lastSnapshot = mark;
      emitKeyless(mark, out);
    }
  }

  /** Through the shuffle they reach the stored events, under a key of nulls. */
  private static void emitKeyless(Tuple event, Output out) {
    out.emit(EVENTS, event);
    out.emit(KEYLESS, event);
  }
}
