package dev.millrace.io.files.internal;

import dev.millrace.io.internal.storage.FileInfo;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * What is remembered of a file that was read. Its text is part of the lake's format.
 *
 * @param fingerprint of the file's first {@code size} bytes
 * @param resume where to go on if the file grows
 */
record FileMark(long size, long modifiedMillis, long fingerprint, Resume resume)
    implements Serializable {
  private static final int BUFFER_BYTES = 64 * 1024;

  /**
   * A place between the records of a text.
   *
   * @param rows how many records come before it
   * @param takenLength the length of the record there if it was taken without a line end, or 0
   */
  record Resume(long offset, long rows, long takenLength) implements Serializable {
    static final Resume START = new Resume(0, 0, 0);
  }

  static FileMark parse(String text) {
    long[] parts = Arrays.stream(text.split(" ")).mapToLong(Long::parseLong).toArray();
    return new FileMark(parts[0], parts[1], parts[2], new Resume(parts[3], parts[4], parts[5]));
  }

  /** Two checksums that processors compute at memory speed, and that together have 64 bits. */
  static long fingerprint(String file, long size) throws IOException {
    CRC32 first = new CRC32();
    CRC32C second = new CRC32C();
    byte[] buffer = new byte[BUFFER_BYTES];
    try (InputStream in = new FileRange(file, 0, size)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        first.update(buffer, 0, count);
        second.update(buffer, 0, count);
      }
    }
    return first.getValue() << Integer.SIZE | second.getValue();
  }

  String text() {
    return Stream.of(
            size, modifiedMillis, fingerprint, resume.offset(), resume.rows(), resume.takenLength())
        .map(String::valueOf)
        .collect(Collectors.joining(" "));
  }

  boolean matches(FileInfo file) {
    return size == file.size() && modifiedMillis == file.modifiedMillis();
  }

  /** Whether a file still starts with the bytes that were marked. */
  boolean isStartOf(FileInfo file) throws IOException {
    return file.size() >= size && fingerprint(file.path(), size) == fingerprint;
  }
}
