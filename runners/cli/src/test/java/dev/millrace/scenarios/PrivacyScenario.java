package dev.millrace.scenarios;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.matchesPattern;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;

/** The steps that erase, drop and mask travel to each engine's workers. */
public class PrivacyScenario {
  @Rule public final Lake lake = new Lake();

  @Test
  public void anErasedMemberLeavesTheMaskedExportAndOthersKeepTheirIds() throws IOException {
    lake.write(
        "in/a.csv",
        "name,email,date_of_birth,mobile_no",
        "Ann Lee,a@b.com,1990-01-02,12345678",
        "Bo Lee,b@b.com,1990-01-02,12345678");
    lake.run(
            "membership",
            "--input=" + lake.path("in"),
            "--export=" + lake.path("out"),
            "--maskColumns=email",
            "--maskSecret={file:" + lake.write("secret", "a secret for the tests alone") + "}")
        .succeeds();

    Cli.millrace(
            "forget",
            lake.flag(),
            "--runner=" + Cli.RUNNER,
            "--pipeline=membership",
            "--key=a@b.com")
        .succeeds();

    List<String> lines = Files.readAllLines(lake.path("out/successful_applications.csv"));
    assertEquals(lines.toString(), 2, lines.size());
    assertThat(
        lines.get(1), matchesPattern("Lee_\\w{5}_2,Bo Lee,Bo,Lee,19900102,\\p{XDigit}{32},.*"));
  }
}
