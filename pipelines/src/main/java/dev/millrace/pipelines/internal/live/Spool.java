package dev.millrace.pipelines.internal.live;

import dev.millrace.io.internal.coerce.DecimalMark;
import dev.millrace.io.internal.coerce.Refusal;
import dev.millrace.io.internal.coerce.RowBuilder;
import dev.millrace.io.internal.coerce.SchemaSurvey;
import dev.millrace.io.internal.source.Stamp;
import dev.millrace.io.internal.storage.Storage;
import dev.millrace.transforms.internal.pack.Block;
import dev.millrace.transforms.internal.pack.Output;
import dev.millrace.transforms.internal.value.Tuple;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.nio.channels.Channels;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.sdk.schemas.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A file of changes between the job that finds them and the one that takes them, so that the source
 * is read once.
 *
 * @param columns those that its changes have
 * @param seen how many rows of the snapshot were compared for it
 * @param keyed how many of those have a key
 * @param refusal why it cannot be taken, if so
 */
record Spool(
    String file,
    long changes,
    long bytes,
    Schema columns,
    long seen,
    long keyed,
    @Nullable String refusal)
    implements Serializable {
  /** Writes the changes among one bucket of {@link Sightings}. */
  static Spool write(String file, Sightings sightings, Instant time, Iterable<Block> bucket)
      throws IOException {
    KeyDifference difference = new KeyDifference(sightings, time);
    SchemaSurvey survey = new SchemaSurvey(sightings.contract(), DecimalMark.UNKNOWN);
    AtomicLong changes = new AtomicLong();
    AtomicLong bytes = new AtomicLong();
    AtomicLong seen = new AtomicLong();
    AtomicLong keyed = new AtomicLong();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Storage.create(file)))) {
      SnapshotSource.SHUFFLE.forEachKey(
          Sightings.COLUMNS,
          bucket,
          (key, rows) -> {
            for (Tuple row : rows) {
              if (row.get(1) == null) {
                seen.incrementAndGet();
                keyed.addAndGet(key.require(0, String.class).startsWith(Sightings.KEYLESS) ? 0 : 1);
              }
            }
            difference.visit(
                key.require(0, String.class),
                rows,
                (change, number) -> {
                  change.forEach((name, value) -> survey.column(name).add(value));
                  byte[] encoded = LooseBytes.encode(change);
                  out.writeLong(number);
                  out.writeInt(encoded.length);
                  out.write(encoded);
                  changes.incrementAndGet();
                  bytes.addAndGet(encoded.length);
                });
          });
      return new Spool(
          file, changes.get(), bytes.get(), survey.columns(), seen.get(), keyed.get(), null);
    } catch (Refusal refusal) {
      return new Spool(file, 0, 0, Schema.of(), 0, 0, refusal.getMessage());
    }
  }

  /** Emits the changes as bronze rows. */
  void read(String source, RowBuilder builder, Stamp stamp, Output out) throws IOException {
    Map<String, RowBuilder.Slot> slots = new HashMap<>();
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Channels.newInputStream(Storage.open(file))))) {
      for (long i = 0; i < changes; i++) {
        long number = in.readLong();
        byte[] encoded = new byte[in.readInt()];
        in.readFully(encoded);
        LooseBytes.decode(encoded)
            .forEach(
                (name, value) -> builder.put(slots.computeIfAbsent(name, builder::slot), value));
        out.emit(builder.build(source, number, stamp));
      }
    }
  }
}
