package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.Refusal;
import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Looks into a file, to learn what is new in it and whether it can be taken.
 *
 * @param readsPages whether to decode all of a Parquet file, and not its footer alone
 */
record Surveyor(Contract contract, FileFormat format, long splitBytes, boolean readsPages)
    implements Serializable {

  Survey survey(Candidate candidate) throws IOException {
    String path = candidate.file().path();
    try {
      Optional<FileInfo> now = Storage.stat(path);
      return now.isEmpty() ? new Survey.Gone(path) : accept(now.get(), candidate.mark());
    } catch (Refusal e) {
      return new Survey.Refused(path, String.valueOf(e.getMessage()));
    } catch (NoSuchFileException e) {
      return new Survey.Gone(path);
    } catch (AccessDeniedException e) {
      return new Survey.Refused(path, "permission is denied. Make the file readable.");
    }
  }

  private Survey accept(FileInfo file, @Nullable FileMark before) throws IOException {
    String path = file.path();
    List<String> warnings = new ArrayList<>();
    long fingerprint = FileMark.fingerprint(path, file.size());
    boolean fresh = true;
    Contents contents;
    if (before != null && before.size() == file.size() && before.fingerprint() == fingerprint) {
      fresh = false;
      contents = Contents.none(before.resume());
    } else if (before != null && before.isStartOf(file)) {
      contents = contents(file, before.resume(), warnings);
      fresh = false;
    } else {
      if (before != null) {
        warnings.add(
            "%s has changed since it was read, and is read again as new input.".formatted(path));
      }
      contents = contents(file, FileMark.Resume.START, warnings);
    }
    FileMark mark =
        new FileMark(file.size(), file.modifiedMillis(), fingerprint, contents.resume());
    return new Survey.Accepted(path, mark, contents, fresh, warnings);
  }

  private Contents contents(FileInfo file, FileMark.Resume from, List<String> warnings)
      throws IOException {
    FileFormat given = format == FileFormat.AUTO ? FileFormat.ofExtension(file.path()) : format;
    if (given == FileFormat.PARQUET || ParquetSurvey.hasMagic(file)) {
      return ParquetSurvey.survey(file, this);
    }
    TextFile text = TextFile.of(file.path(), file.size());
    return new TextSurvey(text, contract, splitBytes, warnings::add).survey(given, from);
  }
}
