package dev.millrace.io.internal.source;

import java.io.IOException;
import java.util.Map;

/** An input that is read a batch at a time, such as a folder of files or a Delta table. */
public interface Source {
  /**
   * Finds what is new. It changes nothing: a delivery counts as taken only once the caller stores
   * its marks and passes them to a later poll.
   *
   * @param marks the marks of all deliveries taken so far, later ones replacing earlier ones
   */
  Delivery poll(Contract contract, Map<String, String> marks, SourceContext context)
      throws IOException;

  /** Fails if the location is plainly wrong, before a first run creates a lake for it. */
  default void checkExists() throws IOException {}
}
