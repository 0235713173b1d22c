package dev.millrace.io.internal.parquet;

import dev.millrace.io.internal.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Supplier;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.jspecify.annotations.Nullable;

/** A new file in {@link Storage}, as Parquet wants to see it. */
final class StorageOutput implements OutputFile, Closeable {
  private final Supplier<String> naming;
  private String location = "";
  private @Nullable OutputStream stream;
  private long position;

  StorageOutput(Supplier<String> naming) {
    this.naming = naming;
  }

  long position() {
    return position;
  }

  @Override
  public PositionOutputStream create(long blockSizeHint) throws IOException {
    location = naming.get();
    OutputStream out = Storage.create(location);
    stream = out;
    return new PositionOutputStream() {
      @Override
      public long getPos() {
        return position;
      }

      @Override
      public void write(int value) throws IOException {
        out.write(value);
        position++;
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
        position += length;
      }
    };
  }

  @Override
  public PositionOutputStream createOrOverwrite(long blockSizeHint) {
    throw new UnsupportedOperationException("Parquet files are never replaced");
  }

  @Override
  public boolean supportsBlockSize() {
    return false;
  }

  @Override
  public long defaultBlockSize() {
    return 0;
  }

  @Override
  public void close() throws IOException {
    if (stream != null) {
      stream.close();
    }
  }
}
