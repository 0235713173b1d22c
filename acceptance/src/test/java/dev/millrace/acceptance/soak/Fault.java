package dev.millrace.acceptance.soak;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A fault that the soak must bring about, however many runs that takes. */
record Fault(String pipeline, String runner, Kind kind) {
  /**
   * At least so many faults, as many for each pipeline. On each runner it meets the kinds in turn,
   * and after all of them mostly kills.
   */
  static List<Fault> spread(int least, List<String> pipelines, List<String> runners) {
    int shares = pipelines.size() * runners.stream().mapToInt(Fault::shares).sum();
    int perShare = (least + shares - 1) / shares;
    List<Kind> kinds = Stream.of(Kind.values()).filter(Mounts::allow).toList();
    List<Fault> faults = new ArrayList<>();
    int turn = 0;
    for (String pipeline : pipelines) {
      for (String runner : runners) {
        for (int i = 0; i < perShare * shares(runner); i++) {
          boolean inTurn = i < kinds.size() || i % 3 == 0;
          Kind kind = inTurn ? kinds.get(turn++ % kinds.size()) : Kind.KILL;
          faults.add(new Fault(pipeline, runner, kind));
        }
      }
    }
    return faults;
  }

  /** A run on Direct takes a third of the time, and commits by the same code. */
  private static int shares(String runner) {
    return runner.equals("direct") ? 3 : 1;
  }
}
