package dev.millrace.acceptance.soak;

import java.util.ArrayList;
import java.util.List;

/** A fault that the soak must bring about, however many runs that takes. */
record Fault(String pipeline, String runner, Kind kind) {
  private static final List<Kind> MIX =
      List.of(
          Kind.KILL,
          Kind.TASK,
          Kind.FULL_DISK,
          Kind.READ_ONLY,
          Kind.RACE,
          Kind.TIMED_KILL,
          Kind.KILL,
          Kind.KILL,
          Kind.KILL,
          Kind.KILL);

  /** At least so many faults, as many for each pipeline on each runner. Ten each is every kind. */
  static List<Fault> spread(int least, List<String> pipelines, List<String> runners) {
    int pairs = pipelines.size() * runners.size();
    int each = (least + pairs - 1) / pairs;
    List<Kind> mix = MIX.stream().filter(Mounts::allow).toList();
    List<Fault> faults = new ArrayList<>();
    for (String pipeline : pipelines) {
      for (String runner : runners) {
        for (int i = 0; i < each; i++) {
          faults.add(new Fault(pipeline, runner, mix.get(faults.size() % mix.size())));
        }
      }
    }
    return faults;
  }
}
