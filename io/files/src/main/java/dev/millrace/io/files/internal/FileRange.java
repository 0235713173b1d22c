package dev.millrace.io.files.internal;

import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;

/** Some bytes of a file, and no more if the file grows meanwhile. */
final class FileRange extends BlockStream {
  private final SeekableByteChannel channel;
  private final long length;
  private long remaining;

  FileRange(String file, long start, long end) throws IOException {
    channel = Storage.open(file).position(start);
    length = end - start;
    remaining = length;
  }

  long bytesRead() {
    return length - remaining;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (remaining <= 0) {
      return -1;
    }
    int count = channel.read(ByteBuffer.wrap(into, offset, (int) Math.min(length, remaining)));
    remaining -= Math.max(count, 0);
    return count;
  }

  /** The gzip decoder asks this to learn whether another member follows. */
  @Override
  public int available() {
    return (int) Math.min(remaining, Integer.MAX_VALUE);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
