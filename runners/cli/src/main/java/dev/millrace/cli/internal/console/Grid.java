package dev.millrace.cli.internal.console;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Prints rows in aligned columns. Widths come from the first rows, so memory stays bounded. */
public final class Grid {
  private static final int MEASURED_ROWS = 1_000;
  private static final String GAP = "  ";

  private final Writer out;
  private final List<String> headings;
  private final int[] widths;
  private final boolean[] rightAligned;
  private final List<List<Cell>> held = new ArrayList<>();
  private boolean started;

  public Grid(Writer out, List<String> headings) {
    this.out = out;
    this.headings = headings.stream().map(Text::printable).toList();
    this.widths = this.headings.stream().mapToInt(Text::width).toArray();
    this.rightAligned = new boolean[widths.length];
  }

  public static Cell left(String text) {
    return new Cell(Text.printable(text), false);
  }

  public static Cell right(String text) {
    return new Cell(text, true);
  }

  public void add(List<Cell> row) throws IOException {
    if (started) {
      print(row.stream().map(Cell::text).toList());
      return;
    }
    for (int i = 0; i < widths.length; i++) {
      widths[i] = Math.max(widths[i], Text.width(row.get(i).text()));
      rightAligned[i] |= row.get(i).number();
    }
    held.add(row);
    if (held.size() == MEASURED_ROWS) {
      flush();
    }
  }

  /** Prints the headings and the rows held back. */
  public void flush() throws IOException {
    if (!started) {
      started = true;
      print(headings);
      print(Arrays.stream(widths).mapToObj("-"::repeat).toList());
      for (List<Cell> row : held) {
        add(row);
      }
      held.clear();
    }
  }

  private void print(List<String> cells) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      String cell = cells.get(i);
      line.append(rightAligned[i] ? Text.padLeft(cell, widths[i]) : Text.padRight(cell, widths[i]))
          .append(GAP);
    }
    out.append(line.toString().stripTrailing()).append('\n');
  }

  /** A column that holds a number is aligned to the right. */
  public record Cell(String text, boolean number) {}
}
