package dev.millrace.acceptance.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** A pipeline's generated input, cut into a numbered folder for each batch, out of order. */
record Workload(String pipeline, Path folder, int batches) {
  static final List<String> PIPELINES =
      List.of("users", "sessions", "taxonomy", "upi", "membership", "aggregate", "apply-changes");

  private static final int ROWS = 3000;
  private static final String CHANGES = "--sequenceBy=seq --deleteWhen=op=DELETE ";
  private static final Map<String, String> FLAGS =
      Map.of(
          "users",
          "--asOf=2025-06-30",
          "upi",
          "--timeZone=Asia/Kolkata",
          "apply-changes",
          CHANGES + "--table=customers --keys=id",
          "aggregate",
          CHANGES
              + "--table=sales --keys=order_id --groupBy=country"
              + " --measures=n=count(*),latest=max(seq),total=sum(seq)");

  void generate(Site site, Random random) throws Exception {
    Path whole = folder.resolve("generated");
    site.succeed(
        List.of(
            "generate",
            pipeline,
            "--out=" + whole,
            "--rows=" + ROWS,
            "--seed=" + random.nextInt(1_000_000)));
    for (String source : sources().values().stream().sorted().toList()) {
      List<Piece> pieces = cut(whole.resolve(source));
      Collections.shuffle(pieces, random);
      pieces = new ArrayList<>(pieces.subList(0, batches));
      // A run takes dated folders by date, and the batches must be the same in every lake.
      pieces.sort(Comparator.comparing(piece -> piece.name().resolveSibling("")));
      for (int batch = 0; batch < batches; batch++) {
        Path file = landing(source).resolve(number(batch)).resolve(pieces.get(batch).name());
        Files.createFile(Files.createDirectories(file.getParent()).resolve("_SUCCESS"));
        Files.write(file, pieces.get(batch).lines());
      }
    }
  }

  /** The command that takes one batch, counted from 0. */
  List<String> batch(int batch, String runner) {
    return command(number(batch), runner);
  }

  /** The command that takes all the batches that a lake lacks. */
  List<String> rest() {
    return command("", "direct");
  }

  private List<String> command(String batch, String runner) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "run", pipeline, "--lake=lake", "--runner=" + runner, "--maxFilesPerTrigger=1"));
    sources().forEach((flag, source) -> words.add(flag + "=" + landing(source).resolve(batch)));
    if (FLAGS.containsKey(pipeline)) {
      words.addAll(List.of(FLAGS.get(pipeline).split(" ")));
    }
    return words;
  }

  private Map<String, String> sources() {
    return pipeline.equals("users")
        ? Map.of("--mongoUsers", "mongodb", "--crmUsers", "crm")
        : Map.of("--input", "");
  }

  private Path landing(String source) {
    return folder.resolve("landing").resolve(source);
  }

  private List<Piece> cut(Path source) throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(source)) {
      files = all.filter(file -> file.toString().matches(".*\\.(csv|jsonl)")).sorted().toList();
    }
    int cuts = (batches + files.size() - 1) / files.size();
    List<Piece> pieces = new ArrayList<>();
    for (Path file : files) {
      List<String> lines = Files.readAllLines(file);
      int header = file.toString().endsWith(".csv") ? 1 : 0;
      List<String> rows = lines.subList(header, lines.size());
      for (int i = 0; i < cuts; i++) {
        List<String> piece = new ArrayList<>(lines.subList(0, header));
        piece.addAll(rows.subList(i * rows.size() / cuts, (i + 1) * rows.size() / cuts));
        // A damaged copy of a row is a conflict or is quarantined, which is rare otherwise.
        piece.add(piece.get(header).replaceFirst(".$", "0"));
        pieces.add(new Piece(source.relativize(file), piece));
      }
    }
    return pieces;
  }

  private static String number(int batch) {
    return Integer.toString(100 + batch);
  }

  private record Piece(Path name, List<String> lines) {}
}
