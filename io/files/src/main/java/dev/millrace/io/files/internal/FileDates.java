package dev.millrace.io.files.internal;

import dev.millrace.io.internal.storage.Storage;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the date or the number that a file's path gives it. */
public final class FileDates {
  private static final Pattern DATED_FOLDER =
      Pattern.compile(".*/yyyy=(\\d{4})/mm=(\\d\\d?)/dd=(\\d\\d?)(?=/)");
  private static final Pattern DATE =
      Pattern.compile(
          "(?<!\\d)((?:19|20)\\d\\d)([-_.]?)(\\d\\d)\\2(\\d\\d)(?=\\D|$|\\d{4}(\\d\\d)?(\\D|$))");
  private static final Pattern FOLDERS =
      Pattern.compile("/(?:year=)?((?:19|20)\\d\\d)/(?:month=)?(\\d\\d?)/(?:day=)?(\\d\\d?)(?=/)");
  private static final Pattern NUMBER = Pattern.compile("(?<!\\d)\\d{1,18}(?!\\d)");

  private FileDates() {}

  /** Returns the {@code yyyy=2025/mm=03/dd=16} folder that a file is in, at any depth. */
  public static Optional<String> datedFolder(String file) {
    Matcher folder = DATED_FOLDER.matcher(file);
    return folder.lookingAt() ? Optional.of(folder.group()) : Optional.empty();
  }

  /** Returns the date of the dated folder, else one in the file's name, else in its folder's. */
  public static Optional<LocalDate> date(String file) {
    Matcher dated = DATED_FOLDER.matcher(file);
    if (dated.lookingAt()) {
      return valid(dated.group(1), dated.group(2), dated.group(3));
    }
    return inName(Storage.name(file))
        .or(() -> inFolders(file))
        .or(() -> inName(Storage.name(Storage.parent(file))));
  }

  /** Returns the last number in the file's name, its extensions aside. */
  public static OptionalLong number(String file) {
    String stem = Storage.name(file).replaceFirst("(\\.\\p{Alpha}\\w*)+$", "");
    Matcher number = NUMBER.matcher(stem);
    OptionalLong last = OptionalLong.empty();
    while (number.find()) {
      last = OptionalLong.of(Long.parseLong(number.group()));
    }
    return last;
  }

  private static Optional<LocalDate> inName(String name) {
    return DATE.matcher(name)
        .results()
        .flatMap(date -> valid(date.group(1), date.group(3), date.group(4)).stream())
        .findFirst();
  }

  private static Optional<LocalDate> inFolders(String file) {
    Matcher folders = FOLDERS.matcher(file);
    return folders.find()
        ? valid(folders.group(1), folders.group(2), folders.group(3))
        : Optional.empty();
  }

  private static Optional<LocalDate> valid(String year, String month, String day) {
    try {
      return Optional.of(
          LocalDate.of(Integer.parseInt(year), Integer.parseInt(month), Integer.parseInt(day)));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
