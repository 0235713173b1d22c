package dev.millrace.io.files.internal;

import static java.util.Objects.requireNonNull;

import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.source.Delivery;
import dev.millrace.io.internal.source.Source;
import dev.millrace.io.internal.source.SourceContext;
import dev.millrace.transforms.internal.pack.Packed;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;

/**
 * Reads each file of a landing area once. The driver only lists; workers survey the files whose
 * size or time differs from their mark, and later read them in splits.
 */
public final class FileSource implements Source {
  private final FileSelection selection;

  public FileSource(FileSelection selection) {
    this.selection = selection;
  }

  @Override
  public void checkExists() throws IOException {
    Listing.checkExists(selection.input());
  }

  @Override
  public Delivery poll(Contract contract, Map<String, String> marks, SourceContext context)
      throws IOException {
    Surveyor surveyor =
        new Surveyor(
            contract,
            FileFormat.named(selection.format()),
            Split.TARGET_BYTES,
            context.readsEveryRow());
    return poll(contract, marks, context::warn, files -> survey(files, surveyor, context));
  }

  /** Files that are refused or hold nothing new do not use up the limit, so it may take rounds. */
  FileDelivery poll(
      Contract contract,
      Map<String, String> marks,
      Consumer<String> warn,
      Function<List<Candidate>, List<Survey>> surveyAll)
      throws IOException {
    Deque<List<Candidate>> waiting = new ArrayDeque<>(Discovery.drops(selection, marks, warn));
    List<Survey.Accepted> accepted = new ArrayList<>();
    List<String> refusals = new ArrayList<>();
    long room = selection.maxFiles() == 0 ? Long.MAX_VALUE : selection.maxFiles();
    long unproductive = 0;
    while (room > 0 && !waiting.isEmpty()) {
      List<Candidate> round = new ArrayList<>();
      for (List<Candidate> drop : waiting) {
        if (round.size() - unproductive >= room) {
          break;
        }
        round.addAll(drop);
      }
      Map<String, Survey> surveys =
          surveyAll.apply(round).stream().collect(Collectors.toMap(Survey::path, found -> found));
      while (room > 0 && !waiting.isEmpty() && surveys.containsKey(firstPath(waiting))) {
        List<Survey> drop =
            waiting.remove().stream()
                .map(file -> requireNonNull(surveys.get(file.file().path())))
                .toList();
        List<Survey.Accepted> taken = take(drop, refusals);
        taken.forEach(file -> file.warnings().forEach(warn));
        accepted.addAll(taken);
        long parts = taken.stream().filter(Survey.Accepted::isPart).count();
        room -= parts;
        unproductive += drop.size() - parts;
      }
    }
    return new FileDelivery(contract, accepted, refusals, !waiting.isEmpty());
  }

  private static String firstPath(Deque<List<Candidate>> waiting) {
    return waiting.element().get(0).file().path();
  }

  /** A dated folder is taken whole or not at all: half a snapshot would read as deletes. */
  private static List<Survey.Accepted> take(List<Survey> drop, List<String> refusals) {
    List<Survey.Accepted> accepted = new ArrayList<>();
    int before = refusals.size();
    for (Survey survey : drop) {
      if (survey instanceof Survey.Accepted file) {
        accepted.add(file);
      } else if (survey instanceof Survey.Refused refused) {
        refusals.add(
            refused.message()
                + (drop.size() == 1
                    ? " The file was not marked as read."
                    : " No file of its dated folder was marked as read."));
      }
    }
    return refusals.size() == before ? accepted : List.of();
  }

  private static List<Survey> survey(
      List<Candidate> files, Surveyor surveyor, SourceContext context) {
    return context.collect(
        "Surveying %d file%s".formatted(files.size(), files.size() == 1 ? "" : "s"),
        Survey.class,
        new SurveyFiles(files, surveyor));
  }

  private static final class SurveyFiles extends PTransform<PBegin, PCollection<Survey>> {
    private static final long serialVersionUID = 1L;

    private final List<Candidate> files;
    private final Surveyor surveyor;

    SurveyFiles(List<Candidate> files, Surveyor surveyor) {
      this.files = files;
      this.surveyor = surveyor;
    }

    @Override
    public PCollection<Survey> expand(PBegin begin) {
      return SurveyTask.survey(
          Packed.spread("Files", begin.getPipeline(), SurveyTask.class, SurveyTask.of(files)),
          surveyor);
    }
  }
}
