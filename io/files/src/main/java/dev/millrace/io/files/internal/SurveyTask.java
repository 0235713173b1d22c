package dev.millrace.io.files.internal;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;

/** Files that one worker surveys. */
record SurveyTask(List<Candidate> candidates) implements Serializable {

  static List<SurveyTask> of(List<Candidate> candidates) {
    return Tasks.group(candidates, candidate -> candidate.file().size()).stream()
        .map(SurveyTask::new)
        .toList();
  }

  static PCollection<Survey> survey(PCollection<SurveyTask> tasks, Surveyor surveyor) {
    return tasks
        .apply("Survey", ParDo.of(new SurveyFn(surveyor)))
        .setCoder(SerializableCoder.of(Survey.class));
  }

  private static final class SurveyFn extends DoFn<SurveyTask, Survey> {
    private static final long serialVersionUID = 1L;

    private final Surveyor surveyor;

    SurveyFn(Surveyor surveyor) {
      this.surveyor = surveyor;
    }

    @ProcessElement
    public void process(@Element SurveyTask task, OutputReceiver<Survey> out) throws IOException {
      for (Candidate candidate : task.candidates()) {
        out.output(surveyor.survey(candidate));
      }
    }
  }
}
