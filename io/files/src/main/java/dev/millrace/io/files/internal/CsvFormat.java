package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.ColumnSurvey;
import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.InputNames;
import dev.millrace.io.internal.coerce.RowBuilder;
import dev.millrace.io.internal.coerce.SchemaSurvey;
import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.source.SourceColumns;
import java.io.InputStream;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A delimited file.
 *
 * @param header the names as written, up to the last; an empty one stands for a column without
 */
record CsvFormat(char separator, List<String> header, long dataStart, DecimalMark decimalMark)
    implements TextFormat {

  List<String> columns(InputNames names) {
    return names.columns(
        IntStream.range(0, header.size())
            .mapToObj(i -> header.get(i).isEmpty() ? "column_" + (i + 1) : header.get(i))
            .toList());
  }

  @Override
  public Cursor open(InputStream in, long offset, Contract contract) {
    return new CsvCursor(
        new CsvScanner(in, offset, separator), header, columns(new InputNames(contract)));
  }

  private record CsvCursor(CsvScanner scanner, List<String> header, List<String> columns)
      implements Cursor {
    @Override
    public boolean isCutOff() {
      return scanner.endsInQuotes()
          || (scanner.isOpenEnded() && !scanner.isBroken() && scanner.cells() < header.size());
    }

    @Override
    public boolean showsAllColumns() {
      return !header.isEmpty();
    }

    @Override
    public Runnable surveyor(SchemaSurvey survey) {
      @Nullable ColumnSurvey[] surveys = new ColumnSurvey[columns.size()];
      for (int i = 0; i < surveys.length; i++) {
        // A column without a name counts only once it has a value.
        surveys[i] = header.get(i).isEmpty() ? null : survey.column(columns.get(i));
      }
      boolean[] settled = new boolean[surveys.length];
      return () -> {
        if (!isWellFormed()) {
          return;
        }
        for (int i = 0; i < surveys.length; i++) {
          String cell = settled[i] ? null : scanner.cell(i);
          if (cell != null) {
            ColumnSurvey column = surveys[i] == null ? survey.column(columns.get(i)) : surveys[i];
            column.add(cell);
            settled[i] = !column.needsEveryCell();
          }
        }
      };
    }

    @Override
    public Supplier<@Nullable String> filler(RowBuilder row) {
      RowBuilder.Slot[] slots = columns.stream().map(row::slot).toArray(RowBuilder.Slot[]::new);
      return () -> {
        if (!isWellFormed()) {
          return SourceColumns.MALFORMED;
        }
        for (int i = 0; i < slots.length; i++) {
          row.put(slots[i], scanner.cell(i));
        }
        return null;
      };
    }

    private boolean isWellFormed() {
      int width = header.size();
      return !scanner.isBroken()
          && (scanner.cells() == width || (scanner.cells() > width && scanner.width() <= width));
    }
  }
}
