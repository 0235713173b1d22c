package dev.millrace.io.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.Before;
import org.junit.Rule;
import org.junit.rules.TemporaryFolder;

/** Gives each test an empty landing folder. */
public abstract class LandingTestBase {
  @Rule public final TemporaryFolder temporary = new TemporaryFolder();

  Landing landing;

  @Before
  public void newLanding() throws IOException {
    landing = new Landing(temporary.newFolder().toPath());
  }

  /** Replaces the one file of the landing folder, and reads it as new. */
  Landing.Batch read(String name, byte[] bytes) throws IOException {
    landing.marks.clear();
    Landing.Batch batch = landing.write(name, bytes).take();
    Files.delete(landing.folder.resolve(name));
    return batch;
  }

  Landing.Batch read(String name, String text) throws IOException {
    return read(name, text.getBytes(UTF_8));
  }
}
