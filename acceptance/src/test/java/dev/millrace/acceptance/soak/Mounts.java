package dev.millrace.acceptance.soak;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Gives a run a mount namespace of its own, so that no mount outlives it or shows elsewhere. */
final class Mounts {
  static final int DISK_BYTES = 64 << 20;

  /** Moves the lake to a small disk, runs the command, and moves the lake back. */
  private static final String ON_SMALL_DISK =
      """
      mv lake stored; mkdir lake; mount -t tmpfs -o size=%d tmpfs lake; cp -a stored/. lake
      code=0; "$@" || code=$?
      rm -rf stored lake/.filler; cp -a lake stored; umount lake; rmdir lake; mv stored lake
      exit $code
      """
          .formatted(DISK_BYTES);

  private static final List<String> UNSHARE =
      List.of("unshare", new UnixSystem().getUid() == 0 ? "-m" : "-rm");

  /** Empty if the system permits mounts. */
  static final String REFUSAL = refusal();

  private Mounts() {}

  static boolean allow(Kind kind) {
    return !kind.needsMounts() || REFUSAL.isEmpty();
  }

  /** What goes before the command of a run that is to meet a fault. */
  static List<String> prefix(Kind kind) {
    List<String> words = new ArrayList<>(kind.needsMounts() ? UNSHARE : List.of());
    if (kind == Kind.FULL_DISK) {
      words.addAll(List.of("sh", "-ec", ON_SMALL_DISK, "sh"));
    }
    return words;
  }

  private static String refusal() {
    List<String> probe = new ArrayList<>(UNSHARE);
    probe.addAll(List.of("mount", "-t", "tmpfs", "tmpfs", "."));
    try {
      Process process = new ProcessBuilder(probe).redirectErrorStream(true).start();
      String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return process.onExit().join().exitValue() == 0
          ? ""
          : String.join(" ", probe) + ": " + said.strip();
    } catch (IOException e) {
      return e.getMessage();
    }
  }
}
