package dev.millrace.io.internal.parquet;

import java.io.IOException;

/** The memory that the current pages of one reader's columns may take together. */
final class PageBudget {
  private long left = Runtime.getRuntime().maxMemory() / 4;

  /** Takes the bytes that a header claims, before they are allocated; a negative count frees. */
  void take(long bytes) throws IOException {
    left -= bytes;
    if (left < 0) {
      throw new IOException(
          "its pages claim more than a quarter of the heap, so it is damaged or -Xmx is too small");
    }
  }
}
