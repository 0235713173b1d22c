package dev.millrace.acceptance.soak;

import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.lang.instrument.Instrumentation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A Java agent that watches a run create files in the lake, and strikes once. It is how the soak
 * reaches a chosen instant, so that the product needs no switch for faults.
 */
public final class Saboteur {
  static final String AIM = "SOAK_AIM";
  static final String STRIKES = "The soak strikes at ";
  static final String TASK_FAILURE = "The soak failed a task of process ";

  private static final Path LAKE = Path.of("lake").toAbsolutePath();

  private static Saboteur armed;

  private final Aim aim;
  private final Process killer;
  private Moment moment = Moment.LAUNCH;
  private int writes;
  private boolean struck;

  private Saboteur(Aim aim) throws IOException {
    this.aim = aim;
    // Started now, because starting a process takes longer than a commit.
    String kill = "read go && kill -9 " + ProcessHandle.current().pid();
    killer = aim.kind() == Kind.KILL ? new ProcessBuilder("sh", "-c", kill).start() : null;
  }

  public static void premain(String unused, Instrumentation instrumentation) throws Exception {
    if (System.getenv(AIM) == null) {
      return;
    }
    armed = new Saboteur(Aim.parse(System.getenv(AIM)));
    if (armed.aim.moment() == Moment.LAUNCH) {
      armed.strike();
    } else {
      AgentJar.hookStorage(instrumentation);
    }
  }

  /** Called by the product, whenever it is about to create a file. */
  public static void beforeCreate(String file) throws IOException, InterruptedException {
    if (Path.of(file).startsWith(LAKE) && armed.isDue(file)) {
      armed.strike();
    }
  }

  private synchronized boolean isDue(String file) {
    Moment now = moment.then(file);
    writes = now == moment ? writes + 1 : 0;
    moment = now;
    int lateness = moment.compareTo(aim.moment());
    boolean due = !struck && (lateness > 0 || (lateness == 0 && writes >= aim.writes()));
    struck |= due;
    return due;
  }

  private synchronized void strike() throws IOException, InterruptedException {
    System.err.println(STRIKES + moment);
    switch (aim.kind()) {
      case KILL ->
          CompletableFuture.delayedExecutor(aim.slack(), TimeUnit.MILLISECONDS, Runnable::run)
              .execute(this::kill);
      case TASK -> throw new IOException(TASK_FAILURE + ProcessHandle.current().pid());
      case FULL_DISK -> fillDisk();
      case READ_ONLY ->
          new ProcessBuilder("mount", "--bind", "-o", "ro", LAKE.toString(), LAKE.toString())
              .inheritIO()
              .start()
              .waitFor();
      case RACE, TIMED_KILL -> throw new IllegalArgumentException("Not done from within: " + aim);
    }
  }

  private void kill() {
    try (OutputStream go = killer.getOutputStream()) {
      go.write('\n');
    } catch (IOException e) {
      e.printStackTrace();
    }
  }

  private void fillDisk() throws IOException {
    if (Files.getFileStore(LAKE).getTotalSpace() != Mounts.DISK_BYTES) {
      throw new IllegalStateException("Will not fill a disk that is not the soak's own: " + LAKE);
    }
    try (RandomAccessFile filler = new RandomAccessFile(LAKE.resolve(".filler").toFile(), "rw")) {
      try {
        filler.write(new byte[Mounts.DISK_BYTES]);
      } catch (IOException full) {
        filler.setLength(Math.max(0, filler.length() - 1024L * aim.slack()));
      }
    }
  }
}
