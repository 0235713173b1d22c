package dev.millrace.acceptance.soak;

import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Random;
import org.junit.Test;

/** {@code make soak}. Its name keeps it out of {@code make test}. */
public class FullSoak {
  private static final int FAULTS_PER_LAKE = 15;

  @Test
  public void everyPipelineOnEveryRunnerSurvivesEveryKindOfFault() throws Exception {
    List<Fault> faults =
        Fault.spread(
            Integer.getInteger("faults", 200),
            some("pipelines", Workload.PIPELINES),
            some("runners", List.of("direct", "spark", "flink")));
    long seed = Long.getLong("seed", new Random().nextInt(1_000_000));
    new Soak(seed, FAULTS_PER_LAKE).run(faults, Integer.getInteger("lanes", 2));
  }

  private static List<String> some(String property, List<String> all) {
    List<String> named = List.of(System.getProperty(property, String.join(",", all)).split(","));
    assertTrue("-D%s takes some of %s".formatted(property, all), all.containsAll(named));
    return named;
  }
}
