package dev.millrace.io.jdbc.internal;

import dev.millrace.io.internal.serve.Target;
import dev.millrace.transforms.internal.UsageException;

/** Serves tables to PostgreSQL 15 or later, in the connection's current schema. */
public final class PostgresTarget implements Target {
  private static final long serialVersionUID = 1L;

  private final Database database;

  public PostgresTarget(String url) {
    database = new Database(url);
    if (!database.isPostgres()) {
      throw new UsageException(
          "Cannot use --postgresUrl=%s: give jdbc:postgresql://host:port/database."
              .formatted(database));
    }
    database.checkSecrets();
  }

  @Override
  public String describe() {
    return "PostgreSQL at " + database;
  }

  @Override
  public String placeOf(String table) {
    return describe() + database.schema().map(name -> ", schema " + name).orElse("");
  }

  @Override
  public Client client() {
    return new PostgresClient(database);
  }
}
