package dev.millrace.transforms.internal.pack;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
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
  private final @Nullable Route route;

  /** The steps that a finished block has yet to pass, each with the channel that it leaves by. */
  record Route(long stage, int channel, @Nullable Route rest) {}

  public Block(byte[] bytes, int rowCount) {
    this(bytes, rowCount, null);
  }

  private Block(byte[] bytes, int rowCount, @Nullable Route route) {
    this.bytes = bytes;
    this.rowCount = rowCount;
    this.route = route;
  }

  /** Null for a block that is meant for whoever receives it. */
  @Nullable Route route() {
    return route;
  }

  /** Addresses the block to the step of the stage that made it: see {@link Flow}. */
  Block via(long stage, int channel) {
    return new Block(bytes, rowCount, new Route(stage, channel, route));
  }

  /** The block as it leaves the first step of its route. */
  Block onward() {
    return new Block(bytes, rowCount, Objects.requireNonNull(route).rest());
  }

  /** The block as it reaches the last step of its route, if that step starts a shuffle. */
  @Nullable Block atShuffle() {
    Route last = route;
    while (last != null && last.rest() != null) {
      last = last.rest();
    }
    return last != null && last.stage() < 0 ? new Block(bytes, rowCount, last) : null;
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
        && Objects.equals(route, block.route)
        && Arrays.equals(bytes, block.bytes);
  }

  @Override
  public int hashCode() {
    return 31 * bytes.length + rowCount;
  }

  private static final class BlockCoder extends AtomicCoder<Block> {
    private static final long serialVersionUID = 1L;

    /** Stages are numbered from 1, and those that start a shuffle from -1. */
    private static final int END_OF_ROUTE = 0;

    @Override
    public void encode(Block block, OutputStream out) throws IOException {
      VarInt.encode(block.rowCount, out);
      VarInt.encode(block.bytes.length, out);
      out.write(block.bytes);
      for (Route hop = block.route; hop != null; hop = hop.rest()) {
        VarInt.encode(hop.stage(), out);
        VarInt.encode(hop.channel(), out);
      }
      out.write(END_OF_ROUTE);
    }

    @Override
    public Block decode(InputStream in) throws IOException {
      int rowCount = VarInt.decodeInt(in);
      byte[] bytes = new byte[VarInt.decodeInt(in)];
      new DataInputStream(in).readFully(bytes);
      return new Block(bytes, rowCount, decodeRoute(in));
    }

    private static @Nullable Route decodeRoute(InputStream in) throws IOException {
      long stage = VarInt.decodeLong(in);
      return stage == END_OF_ROUTE ? null : new Route(stage, VarInt.decodeInt(in), decodeRoute(in));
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
      long size = 1L + VarInt.getLength(block.rowCount) + VarInt.getLength(block.bytes.length);
      for (Route hop = block.route; hop != null; hop = hop.rest()) {
        size += VarInt.getLength(hop.stage()) + VarInt.getLength(hop.channel());
      }
      return size + block.bytes.length;
    }
  }
}
