package dev.millrace.io.files.internal;

import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;

/** What is new in a file: its columns, its splits, and where a later read would go on. */
record Contents(Schema columns, List<Split> splits, FileMark.Resume resume)
    implements Serializable {

  static Contents none(FileMark.Resume resume) {
    return new Contents(Schema.of(), List.of(), resume);
  }

  long rows() {
    return splits.stream().mapToLong(Split::rows).sum();
  }
}
