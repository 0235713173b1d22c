package dev.millrace.cli.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.samskivert.mustache.Mustache;
import dev.millrace.cli.internal.status.StatusReader;
import dev.millrace.io.internal.storage.FileInfo;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.Optional;

/** Writes the page. Its templates escape every value that they are given. */
public final class Report {
  public static final String FILE_NAME = "report.html";

  private Report() {}

  public static void write(String lake, String out) throws IOException {
    String file = Storage.locate(out);
    if (Storage.stat(file).filter(FileInfo::folder).isPresent()) {
      throw new UsageException(
          "Cannot write the report to %s: it is a folder. Give --out a file, such as %s."
              .formatted(out, Storage.child(out, FILE_NAME)));
    }
    StatusReader reader = new StatusReader(lake, Optional.empty(), Optional.empty());
    Page page = Page.of(reader.read(), reader.logs());
    String html =
        Mustache.compiler()
            .emptyStringIsFalse(true)
            .withLoader(name -> new StringReader(template(name)))
            .compile(template("page.mustache"))
            .execute(page);
    Storage.replace(file, stream -> stream.write(html.getBytes(UTF_8)));
  }

  private static String template(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
