package dev.millrace.cli.internal.command;

import static java.util.stream.Collectors.joining;

import dev.millrace.cli.internal.flags.Arguments;
import dev.millrace.cli.internal.flags.Flag;
import dev.millrace.pipelines.internal.batch.StoredJob;
import dev.millrace.pipelines.internal.privacy.SubjectKey;
import dev.millrace.transforms.internal.UsageException;
import java.io.IOException;
import java.util.List;

/** The flags by which {@code subject} and {@code forget} name a job and a person. */
final class SubjectFlags {
  static final Flag PIPELINE =
      Flag.value(LakeSetup.PIPELINE.name(), "The pipeline whose tables hold the person.");
  static final Flag TABLE =
      Flag.value(LakeSetup.TABLE.name(), "Its --table, if it keeps several in the lake.");
  static final Flag KEY =
      new Flag(
          "key",
          Flag.Form.REPEATED,
          "The person's key, once for each of its columns: an email or membership_id in membership, a customer_id in upi, a user_id in sessions, and else the pipeline's own key.");
  static final Flag KEY_COLUMN =
      Flag.value("keyColumn", "Looks for --key in this column of the input instead.");
  static final List<Flag> FLAGS = List.of(LakeSetup.LAKE, PIPELINE, TABLE, KEY, KEY_COLUMN);

  private SubjectFlags() {}

  static StoredJob job(Arguments arguments) throws IOException {
    arguments.require(PIPELINE);
    List<StoredJob> jobs = LakeSetup.jobs(arguments);
    if (jobs.size() > 1) {
      throw new UsageException(
          "That pipeline keeps several tables in the lake. Add --table with one of: %s."
              .formatted(jobs.stream().map(job -> job.id().table()).collect(joining(", "))));
    }
    return jobs.get(0);
  }

  static SubjectKey key(Arguments arguments) {
    arguments.require(KEY);
    return new SubjectKey(arguments.values(KEY), arguments.value(KEY_COLUMN));
  }
}
