package dev.millrace.cli.internal.console;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.transforms.internal.MillraceException;
import dev.millrace.transforms.internal.QualityGateException;
import dev.millrace.transforms.internal.UsageException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.ArrayList;
import java.util.List;

/** What the user is told about an exception, however an engine has wrapped it. */
public record Failure(int exitCode, String message) {
  public static final int FAILED = 1;
  public static final int WRONG_USAGE = 2;
  public static final int CHECK_FAILED = 3;

  private static final int LONGEST_DETAIL = 300;

  public static Failure of(Throwable thrown) {
    List<Throwable> chain = chain(thrown);
    for (Throwable cause : chain) {
      if (cause instanceof UsageException) {
        return new Failure(WRONG_USAGE, detail(cause));
      }
      if (cause instanceof MillraceException) {
        return new Failure(
            cause instanceof QualityGateException ? CHECK_FAILED : FAILED, detail(cause));
      }
    }
    if (chain.stream().anyMatch(OutOfMemoryError.class::isInstance)) {
      return new Failure(
          FAILED,
          "Ran out of memory. Give Java more, as in MILLRACE_JAVA_OPTS=-Xmx8g, or take smaller"
              + " batches with --maxFilesPerTrigger, or use --runner=spark, which spills to disk.");
    }
    Throwable root = chain.get(chain.size() - 1);
    if (root instanceof InvalidPathException path) {
      return new Failure(WRONG_USAGE, "Cannot use a path: " + path.getMessage() + ".");
    }
    if (root instanceof IOException io) {
      return new Failure(FAILED, describe(io));
    }
    return new Failure(
        FAILED,
        "Unexpected %s: %s. Run again with --verbose for the stack trace."
            .formatted(root.getClass().getSimpleName(), firstLine(root)));
  }

  /** Whether the reader of standard output has gone, as {@code head} does. */
  public static boolean isClosedPipe(Throwable thrown) {
    return thrown instanceof IOException && detail(thrown).equals("Broken pipe");
  }

  private static String describe(IOException e) {
    if (!(e instanceof FileSystemException file)) {
      return "Could not read or write: %s. Fix that, and run again.".formatted(firstLine(e));
    }
    String problem;
    if (e instanceof NoSuchFileException) {
      problem = "no such file or folder";
    } else if (e instanceof AccessDeniedException) {
      problem = "permission denied";
    } else if (e instanceof FileAlreadyExistsException || e instanceof NotDirectoryException) {
      problem = "a file of that name is in the way";
    } else {
      problem = requireNonNullElse(file.getReason(), e.getClass().getSimpleName());
    }
    return "Cannot use %s: %s.".formatted(file.getFile(), problem);
  }

  private static List<Throwable> chain(Throwable thrown) {
    List<Throwable> chain = new ArrayList<>();
    for (Throwable at = thrown; at != null && !chain.contains(at); at = at.getCause()) {
      chain.add(at);
    }
    return chain;
  }

  private static String detail(Throwable cause) {
    return requireNonNullElse(cause.getMessage(), "no details");
  }

  private static String firstLine(Throwable cause) {
    String line = detail(cause).lines().findFirst().orElse("");
    return Text.shorten(line.replaceFirst("[.\\s]+$", ""), LONGEST_DETAIL);
  }
}
