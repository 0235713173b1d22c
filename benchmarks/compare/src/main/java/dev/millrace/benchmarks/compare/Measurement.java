package dev.millrace.benchmarks.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One whole process: its wall time, its peak resident memory, and what it printed. */
record Measurement(double seconds, long peakBytes, String output) {
  private static final int POLL_MILLIS = 100;
  private static final int MOST_POLLS = 1200;

  /** Runs a command, which must succeed. */
  static Measurement of(List<String> command) throws IOException, InterruptedException {
    return of(command, 0);
  }

  /** Runs a command, which must end with the exit code. The output of a failure is its errors. */
  static Measurement of(List<String> command, int exitCode)
      throws IOException, InterruptedException {
    Path out = Files.createDirectories(Bench.WORK).resolve("stdout.txt");
    Path err = Bench.WORK.resolve("stderr.txt");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
    builder.environment().put("MILLRACE_JAVA_OPTS", Bench.HEAP);
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    awaitArchives();
    long start = System.nanoTime();
    Process process = builder.start();
    long peak = 0;
    while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
      peak = Math.max(peak, highWaterMark(process));
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    if (process.exitValue() != exitCode) {
      throw new IOException(
          "%s ended with %d:%n%s"
              .formatted(command.get(0), process.exitValue(), Files.readString(err)));
    }
    return new Measurement(seconds, peak, Files.readString(exitCode == 0 ? out : err));
  }

  /** The median time and the median memory. */
  static Measurement median(List<Measurement> runs) {
    int middle = runs.size() / 2;
    return new Measurement(
        runs.stream().mapToDouble(Measurement::seconds).sorted().toArray()[middle],
        runs.stream().mapToLong(Measurement::peakBytes).sorted().toArray()[middle],
        "");
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.1f s, %.1f GB", seconds, peakBytes / 1e9);
  }

  /** After a command the launcher may make a class-data archive, which would slow the next one. */
  private static void awaitArchives() throws IOException, InterruptedException {
    Path launchers = Bench.ROOT.resolve("target/run");
    for (int poll = 0; poll < MOST_POLLS; poll++) {
      if (Stream.of("direct", "spark", "flink")
          .map(runner -> launchers.resolve(runner).toFile().list())
          .filter(Objects::nonNull)
          .flatMap(Stream::of)
          .noneMatch(name -> name.startsWith("loaded-classes"))) {
        return;
      }
      Thread.sleep(POLL_MILLIS);
    }
    throw new IOException(
        "A launcher is still at work in " + launchers + ". End it, or delete that folder.");
  }

  /** Linux alone reports it; elsewhere, and once the process has gone, this is 0. */
  private static long highWaterMark(Process process) {
    try {
      return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
          .filter(line -> line.startsWith("VmHWM:"))
          .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
          .sum();
    } catch (IOException gone) {
      return 0;
    }
  }
}
