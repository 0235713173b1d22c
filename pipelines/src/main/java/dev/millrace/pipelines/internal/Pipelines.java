package dev.millrace.pipelines.internal;

import dev.millrace.pipelines.internal.membership.MembershipDefinition;
import java.util.List;

/** The pipelines that Millrace has, in the order of its help and its demo. */
public final class Pipelines {
  private Pipelines() {}

  public static List<PipelineDefinition> all() {
    return List.of(new MembershipDefinition());
  }
}
