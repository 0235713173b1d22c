package dev.millrace.transforms.internal.shuffle;

import dev.millrace.transforms.internal.pack.Block;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/** Sorts a bucket's records: in memory, or through temporary files once they pass a budget. */
final class RecordSorter implements Closeable {
  private final long memoryBytes;
  private final List<SpillFile> spills = new ArrayList<>();

  RecordSorter(long memoryBytes) {
    this.memoryBytes = memoryBytes;
  }

  /** Returns the records in order, through a cursor that the next call moves. */
  Iterator<RecordCursor> sort(Iterable<Block> blocks) throws IOException {
    MemoryRun run = new MemoryRun();
    for (Block block : blocks) {
      if (run.bytes() > memoryBytes) {
        spill(run.sorted());
        run = new MemoryRun();
      }
      run.add(block);
    }
    if (spills.isEmpty()) {
      return run.sorted();
    }
    List<Iterator<RecordCursor>> runs = new ArrayList<>(List.of(run.sorted()));
    spills.forEach(spill -> runs.add(spill.iterator()));
    return new Merge(runs);
  }

  private void spill(Iterator<RecordCursor> records) throws IOException {
    SpillFile spill = new SpillFile();
    spills.add(spill);
    while (records.hasNext()) {
      spill.add(records.next());
    }
    spill.seal();
  }

  @Override
  public void close() throws IOException {
    for (SpillFile spill : spills) {
      spill.close();
    }
  }

  private record Head(RecordCursor record, Iterator<RecordCursor> rest) {}

  private static final class Merge implements Iterator<RecordCursor> {
    private final PriorityQueue<Head> heads =
        new PriorityQueue<>((a, b) -> a.record().compare(b.record()));
    private final RecordCursor current = new RecordCursor();

    Merge(List<Iterator<RecordCursor>> runs) {
      runs.forEach(this::advance);
    }

    @Override
    public boolean hasNext() {
      return !heads.isEmpty();
    }

    @Override
    public RecordCursor next() {
      Head least = heads.remove();
      current.moveTo(least.record());
      advance(least.rest());
      return current;
    }

    private void advance(Iterator<RecordCursor> run) {
      if (run.hasNext()) {
        heads.add(new Head(run.next(), run));
      }
    }
  }
}
