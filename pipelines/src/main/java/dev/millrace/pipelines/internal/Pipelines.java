package dev.millrace.pipelines.internal;

import dev.millrace.pipelines.internal.aggregate.AggregateDefinition;
import dev.millrace.pipelines.internal.applychanges.ApplyChangesDefinition;
import dev.millrace.pipelines.internal.membership.MembershipDefinition;
import dev.millrace.pipelines.internal.sessions.SessionsDefinition;
import dev.millrace.pipelines.internal.taxonomy.TaxonomyDefinition;
import dev.millrace.pipelines.internal.upi.UpiDefinition;
import dev.millrace.pipelines.internal.users.UsersDefinition;
import java.util.List;
import java.util.Optional;

/** The pipelines that Millrace has, in the order of its help and its demo. */
public final class Pipelines {
  private Pipelines() {}

  public static Optional<PipelineDefinition> named(String name) {
    return all().stream().filter(pipeline -> pipeline.name().equals(name)).findFirst();
  }

  public static List<PipelineDefinition> all() {
    return List.of(
        new ApplyChangesDefinition(),
        new AggregateDefinition(),
        new MembershipDefinition(),
        new UsersDefinition(),
        new TaxonomyDefinition(),
        new SessionsDefinition(),
        new UpiDefinition());
  }
}
