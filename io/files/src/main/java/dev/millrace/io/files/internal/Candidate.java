package dev.millrace.io.files.internal;

import dev.millrace.io.internal.storage.FileInfo;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A file that is new, or whose size or time differs from its mark. */
record Candidate(FileInfo file, @Nullable FileMark mark) implements Serializable {}
