package dev.millrace.io.mongodb.internal;

import dev.millrace.io.internal.serve.Target;
import dev.millrace.transforms.internal.UsageException;

/** Serves each table as a collection of one database. */
public final class MongoTarget implements Target {
  private static final long serialVersionUID = 1L;

  private final Deployment deployment;
  private final int batchSize;

  public MongoTarget(String uri, int batchSize) {
    deployment = new Deployment(uri);
    this.batchSize = batchSize;
    if (deployment.path().isEmpty() || deployment.path().contains(".")) {
      throw new UsageException(
          "Cannot use --mongoUri=%s: give a database and no collection, as in mongodb://host:27017/shop."
              .formatted(deployment));
    }
    if (batchSize < 1) {
      throw new UsageException(
          "Cannot use --mongoBatchSize=%d: give 1 or more.".formatted(batchSize));
    }
  }

  @Override
  public String describe() {
    return "MongoDB at " + deployment;
  }

  @Override
  public Client client() {
    return new CollectionClient(deployment, batchSize);
  }
}
