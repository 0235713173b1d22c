package dev.millrace.pipelines.internal.privacy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The record of one {@code forget}, which does not hold the key. Its JSON is part of the lake's
 * format.
 *
 * @param keys what is kept out of the lake; nothing once the person is readmitted
 * @param issued the digests of ids that the person had, which nobody else gets
 * @param rows how many rows held the key, by table
 * @param sources the input that they came from
 * @param purged whether the lake holds nothing more of the key
 */
public record Erasure(
    String id,
    String time,
    List<Keys> keys,
    Set<String> issued,
    Map<String, Long> rows,
    List<String> sources,
    boolean purged,
    @Nullable String readmitted) {

  /** A file can be named after the person. */
  public Erasure hidingInSources(SubjectKey key) {
    List<String> hidden = new ArrayList<>(sources);
    for (String value : key.values()) {
      String word =
          "(?iu)(?<![\\p{L}\\p{N}])" + Pattern.quote(value.strip()) + "(?![\\p{L}\\p{N}])";
      hidden.replaceAll(source -> source.replaceAll(word, "{key}"));
    }
    return new Erasure(id, time, keys, issued, rows, hidden, purged, readmitted);
  }

  Erasure asPurged() {
    return new Erasure(id, time, keys, issued, rows, sources, true, readmitted);
  }

  Erasure asReadmitted(Instant now) {
    return new Erasure(id, time, List.of(), issued, rows, sources, purged, now.toString());
  }
}
