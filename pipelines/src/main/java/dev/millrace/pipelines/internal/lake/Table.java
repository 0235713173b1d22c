package dev.millrace.pipelines.internal.lake;

import dev.millrace.transforms.internal.UsageException;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A Delta table that a pipeline keeps.
 *
 * @param clusteredBy the key columns by which rows are looked up or merged, or some of them
 */
public record Table(String name, Role role, List<String> partitionedBy, List<String> clusteredBy)
    implements Serializable {
  private static final Pattern NAME = Pattern.compile("[a-zA-Z][a-zA-Z0-9_]{0,127}");

  /** What a table is for, which decides where it lives and who may write it. */
  public enum Role {
    /** The input as it came. */
    BRONZE,
    /** What users query. It can be rebuilt from bronze. */
    RESULT,
    /** Working state under {@code _millrace}. It can be rebuilt from bronze. */
    STATE,
    /** One of the {@link LogTables}, to which every pipeline appends. */
    LOG
  }

  public Table {
    if (!NAME.matcher(name).matches()) {
      throw new UsageException(
          "Cannot name a table \"%s\": use up to 128 letters, digits and underscores, and begin with a letter."
              .formatted(name));
    }
  }

  public static Table bronze(String name) {
    return of(name, Role.BRONZE);
  }

  public static Table result(String name) {
    return of(name, Role.RESULT);
  }

  public static Table state(String name) {
    return of(name, Role.STATE);
  }

  static Table of(String name, Role role) {
    return new Table(name, role, List.of(), List.of());
  }

  public Table partitionedBy(List<String> columns) {
    return new Table(name, role, List.copyOf(columns), clusteredBy);
  }

  public Table clusteredBy(List<String> columns) {
    return new Table(name, role, partitionedBy, List.copyOf(columns));
  }
}
