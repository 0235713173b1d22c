package dev.millrace.transforms.internal.shuffle;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** Shuffle records in a temporary file, which any number of readers can pass over at once. */
final class SpillFile implements Iterable<RecordCursor>, Closeable {
  private static final int BUFFER_BYTES = 64 * 1024;

  private final FileChannel file;
  private final DataOutputStream out;
  private long count;

  SpillFile() throws IOException {
    // Where the system allows it the name goes at once, so a killed worker leaves nothing behind.
    file =
        FileChannel.open(
            Files.createTempFile("millrace-spill-", ".bin"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    out =
        new DataOutputStream(
            new BufferedOutputStream(Channels.newOutputStream(file), BUFFER_BYTES));
  }

  void add(RecordCursor record) throws IOException {
    out.writeInt(record.end() - record.start());
    out.write(record.bytes(), record.start(), record.end() - record.start());
    count++;
  }

  /** Ends the writing. */
  void seal() throws IOException {
    out.flush();
  }

  @Override
  public Iterator<RecordCursor> iterator() {
    DataInputStream in = new DataInputStream(new BufferedInputStream(new Pass(), BUFFER_BYTES));
    RecordCursor cursor = new RecordCursor();
    return new Iterator<>() {
      private long left = count;

      @Override
      public boolean hasNext() {
        return left > 0;
      }

      @Override
      public RecordCursor next() {
        if (left-- <= 0) {
          throw new NoSuchElementException();
        }
        try {
          byte[] record = new byte[in.readInt()];
          in.readFully(record);
          return cursor.moveTo(record, 0);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private final class Pass extends InputStream {
    private long position;

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int read = file.read(ByteBuffer.wrap(into, offset, length), position);
      position += Math.max(read, 0);
      return read;
    }
  }
}
