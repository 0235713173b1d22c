package dev.millrace.io.internal.storage;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A file being written, which is on disk once it is closed. Its failures name it. */
final class NewFile extends OutputStream {
  private final String file;
  private final FileChannel channel;

  NewFile(String file) throws IOException {
    this.file = file;
    channel =
        FileChannel.open(Path.of(file), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length);
      while (rest.hasRemaining()) {
        channel.write(rest);
      }
    } catch (IOException e) {
      throw named(e);
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      if (channel.isOpen()) {
        channel.force(false);
      }
    } catch (IOException e) {
      throw named(e);
    }
  }

  /** The system's own failures are plain, and say only why. */
  private IOException named(IOException failure) {
    return failure.getClass() == IOException.class
        ? new FileSystemException(file, null, failure.getMessage())
        : failure;
  }
}
