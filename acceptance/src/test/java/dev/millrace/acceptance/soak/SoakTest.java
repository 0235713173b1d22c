package dev.millrace.acceptance.soak;

import java.util.stream.Stream;
import org.junit.Test;

/** The slice of the soak that every build runs. {@link FullSoak} is the whole. */
public class SoakTest {
  @Test
  public void aLakeThatMeetsEachKindOfFaultEqualsAnUndisturbedOne() throws Exception {
    Stream<Fault> faults =
        Stream.of(
            new Fault("apply-changes", "direct", Kind.KILL),
            new Fault("apply-changes", "direct", Kind.RACE),
            new Fault("apply-changes", "direct", Kind.FULL_DISK),
            new Fault("apply-changes", "direct", Kind.READ_ONLY),
            new Fault("apply-changes", "spark", Kind.TASK),
            new Fault("apply-changes", "flink", Kind.TASK));
    new Soak(1, 3).run(faults.filter(fault -> Mounts.allow(fault.kind())).toList(), 2);
  }
}
