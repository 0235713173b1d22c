package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.RowBuilder;
import dev.millrace.io.internal.coerce.SchemaSurvey;
import dev.millrace.io.internal.source.Contract;
import java.io.InputStream;
import java.io.Serializable;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How one text file is laid out. */
interface TextFormat extends Serializable {
  /** The offset after the byte-order mark and the header. */
  long dataStart();

  DecimalMark decimalMark();

  /** Reads a text from an offset between two records. */
  Cursor open(InputStream in, long offset, Contract contract);

  /** Makes sense of the records that its scanner finds. */
  interface Cursor {
    RecordScanner scanner();

    /** Whether the record shows that the text was cut off. */
    boolean isCutOff();

    /** Returns what shows the current record to a survey. */
    Runnable surveyor(SchemaSurvey survey);

    /** Ends a survey, with any warning or refusal that only all records together call for. */
    default void finish(Consumer<String> warn) {}

    /** Whether the records surveyed so far ought to have shown every required column. */
    boolean showsAllColumns();

    /** Returns what puts the current record into a row, or else gives the reason to skip it. */
    Supplier<@Nullable String> filler(RowBuilder row);
  }
}
