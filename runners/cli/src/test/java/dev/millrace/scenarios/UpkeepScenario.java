package dev.millrace.scenarios;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;

import dev.millrace.io.delta.internal.Commits;
import dev.millrace.io.delta.internal.KeyIndex;
import dev.millrace.io.delta.internal.LiveTable;
import dev.millrace.io.delta.internal.TableSpec;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.beam.sdk.schemas.Schema;
import org.junit.Rule;
import org.junit.Test;

public class UpkeepScenario {
  @Rule public final Lake lake = new Lake();

  @Test
  public void verifyNamesTheKeysThatAnotherProgramChangedAlsoAfterMaintain() throws IOException {
    lake.write(
        "in/a.csv", "id,seq,city,zip", "a,1,Oslo,1", "b,1,Rome,2", "c,1,Bern,3", "d,1,Riga,4");
    String input = "--input=" + lake.path("in");
    lake.run(
            "apply-changes",
            input,
            "--table=t",
            "--keys=id",
            "--sequenceBy=seq",
            "--exceptColumns=seq",
            "--schema=zip STRING")
        .succeeds();
    List<Tuple> changes =
        new ArrayList<>(
            List.of(
                Tuple.of("a", "Lima", "9", "update_postimage"),
                Tuple.of("b", "Rome", "2", "delete"),
                Tuple.of("c", "Bern", "3", "insert")));
    IntStream.range(0, 20).forEach(i -> changes.add(Tuple.of("x" + i, "Nuuk", "5", "insert")));
    String location = lake.folder().resolve("t_current").toString();
    LiveTable table = new LiveTable(new TableSpec(location, List.of(), List.of(), true));
    Schema columns = table.snapshot().schema();
    KeyIndex key = new KeyIndex(Columns.select(columns, List.of("id")));
    Commits.commit(location, table.merge(key, columns, changes));

    assertThat(lake.command("maintain").succeeds().words(), containsString("t_current 0 2 yes"));
    String out =
        lake.command("verify").fails(3, "Tables of apply-changes --table=t differ").words();

    assertThat(out, containsString("t_current 2 1 21 1 t_history 4 0 0 0"));
    assertThat(out, containsString("missing {\"id\":\"b\"}"));
    assertThat(out, containsString("extra and 11 more changed {\"id\":\"a\"} in city, zip"));
  }
}
