package dev.millrace.io.files.internal;

import dev.millrace.io.internal.coerce.ColumnNames;
import dev.millrace.io.internal.coerce.Widening;
import dev.millrace.io.internal.source.Contract;
import dev.millrace.io.internal.source.Delivery;
import dev.millrace.io.internal.source.Records;
import dev.millrace.io.internal.source.SourceColumns;
import dev.millrace.io.internal.source.Stamp;
import dev.millrace.transforms.internal.pack.Layout;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.value.Kind;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.values.PCollection;

/** The files that one poll accepted, in order. */
record FileDelivery(
    Contract contract, List<Survey.Accepted> files, List<String> refusals, boolean hasMore)
    implements Delivery {

  @Override
  public List<Part> parts() {
    return files.stream()
        .filter(Survey.Accepted::isPart)
        .map(file -> new Part(file.path(), file.contents().rows()))
        .toList();
  }

  @Override
  public Map<String, String> marks() {
    return files.stream().collect(Collectors.toMap(Survey::path, file -> file.mark().text()));
  }

  @Override
  public Schema columns() {
    Schema merged =
        files.stream()
            .map(file -> file.contents().columns())
            .distinct()
            .reduce(Schema.of(), Widening::merge);
    List<String> inferred = List.copyOf(contract.inferred());
    return merged.getFields().stream()
        .map(
            column ->
                ColumnNames.find(inferred, column.getName()) < 0 ? column : byMajority(column))
        .collect(Schema.toSchema());
  }

  /** A small file of bad values must not turn the other files' sequence into text. */
  private Field byMajority(Field merged) {
    Field typed = SourceColumns.untyped(merged.getName());
    long lead = 0;
    for (Survey.Accepted file : files) {
      Schema columns = file.contents().columns();
      int index = ColumnNames.find(columns.getFieldNames(), merged.getName());
      if (index >= 0 && !SourceColumns.isUntyped(columns.getField(index))) {
        boolean text = Kind.of(columns.getField(index).getType()) == Kind.STRING;
        typed = text ? typed : Widening.merge(typed, columns.getField(index));
        lead += text ? -file.contents().rows() : file.contents().rows();
      }
    }
    return lead >= 0 && !SourceColumns.isUntyped(typed) ? typed : merged;
  }

  @Override
  public Records read(String name, Pipeline pipeline, Schema columns, Stamp stamp) {
    long bytes =
        files.stream()
            .flatMap(file -> file.contents().splits().stream())
            .mapToLong(Split::bytes)
            .sum();
    PCollection<ReadTask> tasks =
        Packed.spread(name + ".Splits", pipeline, ReadTask.class, ReadTask.of(files));
    return ReadTask.read(name, tasks, Layout.ofBytes(bytes), contract, columns, stamp);
  }
}
