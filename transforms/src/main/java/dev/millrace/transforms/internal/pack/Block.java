package dev.millrace.transforms.internal.pack;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.util.VarInt;
import org.jspecify.annotations.Nullable;

/** Many encoded rows as one Beam element, so that a runner's cost per element is paid rarely. */
public final class Block implements Serializable {
  public static final Coder<Block> CODER = new BlockCoder();

  /** A block is closed once it has this many bytes. */
  public static final int TARGET_BYTES = 128 * 1024;

  private static final long serialVersionUID = 1L;

  private final byte[] bytes;
  private final int rowCount;

  public Block(byte[] bytes, int rowCount) {
    this.bytes = bytes;
    this.rowCount = rowCount;
  }

  /** The bytes themselves, which nobody may change. */
  public byte[] bytes() {
    return bytes;
  }

  public int rowCount() {
    return rowCount;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Block block
        && rowCount == block.rowCount
        && Arrays.equals(bytes, block.bytes);
  }

  @Override
  public int hashCode() {
    return 31 * bytes.length + rowCount;
  }

  private static final class BlockCoder extends AtomicCoder<Block> {
    private static final long serialVersionUID = 1L;

    @Override
    public void encode(Block block, OutputStream out) throws IOException {
      VarInt.encode(block.rowCount, out);
      VarInt.encode(block.bytes.length, out);
      out.write(block.bytes);
    }

    @Override
    public Block decode(InputStream in) throws IOException {
      int rowCount = VarInt.decodeInt(in);
      byte[] bytes = new byte[VarInt.decodeInt(in)];
      new DataInputStream(in).readFully(bytes);
      return new Block(bytes, rowCount);
    }

    @Override
    public boolean consistentWithEquals() {
      return true;
    }

    @Override
    public boolean isRegisterByteSizeObserverCheap(Block block) {
      return true;
    }

    @Override
    protected long getEncodedElementByteSize(Block block) {
      return (long) VarInt.getLength(block.rowCount)
          + VarInt.getLength(block.bytes.length)
          + block.bytes.length;
    }
  }
}
