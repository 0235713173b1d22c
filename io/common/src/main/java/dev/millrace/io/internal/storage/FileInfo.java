package dev.millrace.io.internal.storage;

import java.io.Serializable;

/** A file or a folder, as {@link Storage} saw it. */
public record FileInfo(String path, boolean folder, long size, long modifiedMillis)
    implements Serializable {
  public String name() {
    return Storage.name(path);
  }
}
