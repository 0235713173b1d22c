package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.InputNames;
import dev.millrace.io.internal.coerce.RowBuilder;
import dev.millrace.io.internal.coerce.SchemaSurvey;
import dev.millrace.io.internal.json.Debezium;
import dev.millrace.io.internal.json.Decoded;
import dev.millrace.io.internal.json.JsonRecords;
import dev.millrace.io.internal.source.Contract;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes sense of a file's JSON records. */
final class JsonCursor implements TextFormat.Cursor {
  private final RecordScanner scanner;
  private final JsonRecords records;
  private final @Nullable Debezium debezium;
  private final Base64Decimals decimals;
  private boolean sawWholeRow;

  JsonCursor(RecordScanner scanner, Contract contract, @Nullable Debezium debezium) {
    this.scanner = scanner;
    this.debezium = debezium;
    decimals = new Base64Decimals(contract);
    records = new JsonRecords(new InputNames(contract));
  }

  @Override
  public RecordScanner scanner() {
    return scanner;
  }

  @Override
  public boolean isCutOff() {
    return scanner.isOpenEnded()
        && scanner.buffer[scanner.start] == '{'
        && JsonMessage.of(scanner) == null;
  }

  @Override
  public boolean showsAllColumns() {
    return sawWholeRow;
  }

  @Override
  public Runnable surveyor(SchemaSurvey survey) {
    return () -> {
      JsonMessage message = JsonMessage.of(scanner);
      if (message != null && decode(message) instanceof Decoded.Values row) {
        records.survey(row, survey);
        if (debezium != null && !Debezium.hasSchema(message.value())) {
          decimals.add(row);
        }
        sawWholeRow = sawWholeRow || JsonRecords.isWhole(row);
      }
    };
  }

  @Override
  public void finish(Consumer<String> warn) {
    decimals.check(warn);
  }

  @Override
  public Supplier<@Nullable String> filler(RowBuilder row) {
    return () -> {
      JsonMessage message = JsonMessage.of(scanner);
      Decoded decoded = message == null ? Decoded.MALFORMED : decode(message);
      if (decoded instanceof Decoded.Skipped skipped) {
        return skipped.reason();
      }
      records.fill((Decoded.Values) decoded, row);
      return null;
    };
  }

  private Decoded decode(JsonMessage message) {
    if (debezium != null) {
      return debezium.decode(message.key(), message.value());
    }
    return message.key() == null ? JsonRecords.plain(message.value()) : Decoded.MALFORMED;
  }
}
