package dev.millrace.io.internal.storage;

import dev.millrace.transforms.internal.UsageException;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Every access to a lake or a landing area. A location is plain text with slashes, never
 * percent-encoded, on a file system that the driver and the workers share.
 */
public final class Storage {
  private static final Pattern SCHEME = Pattern.compile("^[a-zA-Z][a-zA-Z0-9+.-]+://.*");
  private static final int BUFFER_BYTES = 64 * 1024;

  /** Closing any channel to a file drops the whole process's lock on it, so none opens twice. */
  private static final Set<String> LOCKED = ConcurrentHashMap.newKeySet();

  private Storage() {}

  /** Turns what a user typed into a location that means the same on every worker. */
  public static String locate(String given) {
    if (given.startsWith("file:/")) {
      return Path.of(URI.create(given)).normalize().toString();
    }
    if (SCHEME.matcher(given).matches()) {
      throw new UsageException(
          "Cannot use a %s:// location: give a path on a local or mounted file system."
              .formatted(given.substring(0, given.indexOf(':'))));
    }
    return Path.of(given).toAbsolutePath().normalize().toString();
  }

  public static String child(String folder, String relative) {
    return folder.endsWith("/") ? folder + relative : folder + "/" + relative;
  }

  public static String parent(String location) {
    return location.substring(0, Math.max(1, location.lastIndexOf('/')));
  }

  public static String name(String location) {
    return location.substring(location.lastIndexOf('/') + 1);
  }

  /** Describes a file or folder, following links; empty if there is none. */
  public static Optional<FileInfo> stat(String location) throws IOException {
    try {
      BasicFileAttributes file = Files.readAttributes(Path.of(location), BasicFileAttributes.class);
      return Optional.of(
          new FileInfo(
              location, file.isDirectory(), file.size(), file.lastModifiedTime().toMillis()));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  /** Lists what a folder holds directly, by name. A missing folder holds nothing. */
  public static List<FileInfo> list(String folder) throws IOException {
    return listFrom(folder, "");
  }

  /** Lists from a name on. Passing over the others is far quicker than describing them. */
  public static List<FileInfo> listFrom(String folder, String first) throws IOException {
    List<FileInfo> entries = new ArrayList<>();
    try (DirectoryStream<Path> paths = Files.newDirectoryStream(Path.of(folder))) {
      for (Path path : paths) {
        if (path.getFileName().toString().compareTo(first) >= 0) {
          stat(path.toString()).ifPresent(entries::add);
        }
      }
    } catch (NoSuchFileException e) {
      return List.of();
    }
    entries.sort(Comparator.comparing(FileInfo::path));
    return entries;
  }

  /** Returns where a location leads, which tells a link that goes in a circle. */
  public static String followLinks(String location) throws IOException {
    return Path.of(location).toRealPath().toString();
  }

  public static SeekableByteChannel open(String file) throws IOException {
    return Files.newByteChannel(Path.of(file));
  }

  public static byte[] read(String file) throws IOException {
    return Files.readAllBytes(Path.of(file));
  }

  /** Creates a new file and its folders. It is on disk once the stream is closed. */
  public static OutputStream create(String file) throws IOException {
    Files.createDirectories(Path.of(parent(file)));
    return new BufferedOutputStream(new NewFile(file), BUFFER_BYTES);
  }

  /** Creates a whole file atomically. Of racing callers, in any processes, one gets true. */
  public static boolean putIfAbsent(String file, Content content) throws IOException {
    String temporary = temporaryBeside(file);
    try {
      write(temporary, content);
      // A rename would replace the file; a link fails if it exists.
      Files.createLink(Path.of(file), Path.of(temporary));
    } catch (FileAlreadyExistsException e) {
      if (stat(file).isEmpty()) {
        throw e;
      }
      return false;
    } finally {
      Files.deleteIfExists(Path.of(temporary));
    }
    syncFolderOf(file);
    return true;
  }

  /** Creates or replaces a whole file atomically. */
  public static void replace(String file, Content content) throws IOException {
    String temporary = temporaryBeside(file);
    try {
      write(temporary, content);
      move(temporary, file);
    } finally {
      Files.deleteIfExists(Path.of(temporary));
    }
    syncFolderOf(file);
  }

  /** Renames a file atomically, replacing any that has the new name. */
  public static void move(String from, String to) throws IOException {
    Files.move(Path.of(from), Path.of(to), StandardCopyOption.ATOMIC_MOVE);
  }

  /** Deletes a file or an empty folder, if it exists. */
  public static void delete(String location) throws IOException {
    Files.deleteIfExists(Path.of(location));
  }

  /** Deletes the files directly in a folder, if there is one. */
  public static void clear(String folder) throws IOException {
    for (FileInfo file : list(folder)) {
      delete(file.path());
    }
  }

  /** Deletes a file, or a folder with all that is in it, if it exists. Links are not followed. */
  public static void deleteAll(String location) throws IOException {
    if (Files.exists(Path.of(location), LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> paths = Files.walk(Path.of(location))) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  /** Deletes what killed atomic writes left in a folder, if it has not changed for so long. */
  public static void deleteTemporary(String folder, Duration age) throws IOException {
    long horizon = System.currentTimeMillis() - age.toMillis();
    for (FileInfo file : list(folder)) {
      if (file.name().matches("\\.[\\p{XDigit}-]{36}\\.tmp") && file.modifiedMillis() <= horizon) {
        delete(file.path());
      }
    }
  }

  /** Takes a lock that ends with the process, however that ends; empty if another has it. */
  public static Optional<Closeable> tryLock(String file) throws IOException {
    Path folder = Files.createDirectories(Path.of(parent(file))).toRealPath();
    String real = folder.resolve(name(file)).toString();
    if (!LOCKED.add(real)) {
      return Optional.empty();
    }
    FileChannel channel;
    try {
      channel =
          FileChannel.open(Path.of(real), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      LOCKED.remove(real);
      throw e;
    }
    Closeable release =
        () -> {
          channel.close();
          LOCKED.remove(real);
        };
    if (channel.tryLock() == null) {
      release.close();
      return Optional.empty();
    }
    return Optional.of(release);
  }

  /**
   * Whether a process has the lock now. Meanwhile, {@link #tryLock} may fail for no other cause.
   */
  public static boolean isLocked(String file) throws IOException {
    if (stat(file).isEmpty()) {
      return false;
    }
    String real = followLinks(file);
    if (!LOCKED.add(real)) {
      return true;
    }
    try (FileChannel channel = FileChannel.open(Path.of(real))) {
      return channel.tryLock(0, Long.MAX_VALUE, /* shared= */ true) == null;
    } finally {
      LOCKED.remove(real);
    }
  }

  /** A new name in a file's folder, which readers pass over. */
  public static String temporaryBeside(String file) {
    return child(parent(file), "." + UUID.randomUUID() + ".tmp");
  }

  private static void write(String file, Content content) throws IOException {
    try (OutputStream out = create(file)) {
      content.writeTo(out);
    }
  }

  private static void syncFolderOf(String file) throws IOException {
    try (FileChannel folder = FileChannel.open(Path.of(parent(file)))) {
      folder.force(true);
    }
  }

  /** Writes the bytes of a file. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }
}
