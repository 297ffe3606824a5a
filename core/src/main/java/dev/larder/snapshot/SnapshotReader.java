package dev.larder.snapshot;

import dev.larder.listpack.Listpack;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Streams a snapshot's entries, holding one block at a time.
 *
 * <pre>{@code
 * SnapshotReader reader = new SnapshotReader(in);
 * for (SnapshotEntry entry = reader.next(); entry != null; entry = reader.next()) {
 *   Object key = codec.decode(entry.key());
 * }
 * }</pre>
 *
 * <p>It hands out only what a checksum vouches for. Damaged blocks are passed over, the intact ones
 * on both sides are read, and {@link #damage} tells afterwards whether anything was lost. The
 * stream stays the caller's to close. A reader is not safe for use by several threads.
 */
public final class SnapshotReader {
  private static final int USUAL_BLOCK_BYTES = 128 << 10;

  private final InputStream in;
  private final SnapshotHeader header;
  private final long savedAt;
  private final long marker;
  private final int version;
  private @Nullable EntryUnpacker unread;
  private long position;
  private long blockStart;
  private int blockNumber;
  private long entries;
  private boolean ended;
  private @Nullable String damage;

  /**
   * Reads the header.
   *
   * @throws SnapshotFormatException if there is no sound header of a format that this release knows
   */
  public SnapshotReader(InputStream in) throws IOException {
    this.in = new BufferedInputStream(in);
    version = versionIn(read(Block.PREFIX_BYTES));
    byte[] frame = read(Block.FRAME_BYTES);
    Block block = frame.length == Block.FRAME_BYTES ? Block.parse(frame) : null;
    byte[] fields = read(block == null ? 0 : block.length());
    if (block == null || block.kind() != Block.HEADER || !block.matches(fields)) {
      throw new SnapshotFormatException("The header is damaged or cut short");
    }
    try {
      header = SnapshotHeader.from(Listpack.parse(fields));
    } catch (IllegalArgumentException | IllegalStateException | NoSuchElementException e) {
      throw new SnapshotFormatException("The header is malformed: " + e.getMessage());
    }
    savedAt = header.savedAt().toEpochMilli();
    marker = block.marker();
  }

  private static int versionIn(byte[] prefix) throws SnapshotFormatException {
    ByteBuffer fields = Block.view(prefix);
    if (prefix.length < Block.PREFIX_BYTES || fields.getLong() != Block.MAGIC) {
      throw new SnapshotFormatException("It does not start as a Larder snapshot does");
    }
    int version = Short.toUnsignedInt(fields.getShort());
    if (version < 1 || version > Block.FORMAT_VERSION) {
      throw new SnapshotFormatException(
          "It has format version %s, and this release reads versions 1 to %s"
              .formatted(version, Block.FORMAT_VERSION));
    }
    return version;
  }

  /** Returns the header. */
  public SnapshotHeader header() {
    return header;
  }

  /**
   * Returns the next intact entry, or null after the last.
   *
   * @throws IOException only if the stream does
   */
  public @Nullable SnapshotEntry next() throws IOException {
    while (!ended) {
      try {
        if (unread != null && unread.hasNext()) {
          SnapshotEntry entry = unread.next();
          entries++;
          return entry;
        }
        readBlock();
      } catch (IllegalArgumentException
          | IllegalStateException
          | NoSuchElementException
          | ArithmeticException e) {
        // The checksum held, so this is how it was written.
        note(blockStart, "block " + blockNumber + " is malformed (" + e.getMessage() + ")");
        unread = null;
      }
    }
    return null;
  }

  /**
   * Returns where and how the snapshot is first damaged, or null if it is not. The answer covers
   * the whole snapshot once {@link #next} has returned null.
   */
  public @Nullable String damage() {
    return damage;
  }

  private void readBlock() throws IOException {
    Block block = findFrame();
    if (block == null) {
      note(position, "it is cut short before the end mark");
      ended = true;
      return;
    }
    blockStart = position - Block.FRAME_BYTES;
    byte[] listpack = read(block.length());
    if (block.number() != blockNumber + 1) {
      note(blockStart, "block " + block.number() + " follows block " + blockNumber);
    }
    if (block.number() <= blockNumber) {
      return;
    }
    blockNumber = block.number();
    if (!block.matches(listpack)) {
      String fault = listpack.length < block.length() ? " is cut short" : " fails its checksum";
      note(blockStart, "block " + blockNumber + fault);
    } else if (block.kind() == Block.ENTRIES) {
      unread = new EntryUnpacker(Listpack.parse(listpack), version, savedAt);
    } else if (block.kind() == Block.END) {
      ended = true;
      long written = Listpack.parse(listpack).first().get().asLong();
      if (written != entries) {
        note(blockStart, "the end mark counts " + written + " entries, not " + entries);
      }
    }
  }

  /** Slides over the stream, a byte at a time, until it is on one of this file's frames. */
  private @Nullable Block findFrame() throws IOException {
    byte[] frame = read(Block.FRAME_BYTES);
    if (frame.length < Block.FRAME_BYTES) {
      return null;
    }
    ByteBuffer fields = Block.view(frame);
    while (true) {
      Block block = fields.getLong(0) == marker ? Block.parse(frame) : null;
      if (block != null) {
        return block;
      }
      note(position - Block.FRAME_BYTES, "no block starts where one should");
      int following = in.read();
      if (following < 0) {
        return null;
      }
      position++;
      System.arraycopy(frame, 1, frame, 0, frame.length - 1);
      frame[frame.length - 1] = (byte) following;
    }
  }

  /** Past the size of a usual block, it allocates for what arrives and not for what is promised. */
  private byte[] read(int length) throws IOException {
    byte[] bytes;
    if (length <= USUAL_BLOCK_BYTES) {
      bytes = new byte[length];
      int count = in.readNBytes(bytes, 0, length);
      bytes = count == length ? bytes : Arrays.copyOf(bytes, count);
    } else {
      bytes = in.readNBytes(length);
    }
    position += bytes.length;
    return bytes;
  }

  private void note(long offset, String cause) {
    if (damage == null) {
      damage = "At byte " + offset + ", " + cause;
    }
  }
}
