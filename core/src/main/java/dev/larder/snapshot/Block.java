package dev.larder.snapshot;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The frame in front of each of a snapshot's listpacks.
 *
 * <p>It starts with the file's marker, so that a reader can find the next block after damage. The
 * marker is random, so a cached value that itself holds a snapshot is not mistaken for a block.
 *
 * @param number the block's place in the file, from 0
 * @param length the bytes in the listpack
 * @param checksum the listpack's CRC-32C
 */
record Block(long marker, byte kind, int number, int length, int checksum) {
  /** The bytes {@code 89 L A R D E R 0A}, read little-endian. */
  static final long MAGIC = 0x0A52_4544_5241_4C89L;

  /** The version that is written. Every earlier one is read too. */
  static final int FORMAT_VERSION = 2;

  /** The magic number and the format version. */
  static final int PREFIX_BYTES = 10;

  static final int FRAME_BYTES = 25;

  /** Room for the largest entry on top of a block that was nearly full. */
  static final int MAX_LENGTH = SnapshotEntry.MAX_BYTES + (1 << 20);

  static final byte HEADER = 'H';
  static final byte ENTRIES = 'E';
  static final byte END = 'Z';

  private static final int CHECKED_BYTES = FRAME_BYTES - Integer.BYTES;

  static void writePrefix(OutputStream out) throws IOException {
    out.write(view(new byte[PREFIX_BYTES]).putLong(MAGIC).putShort((short) FORMAT_VERSION).array());
  }

  static void write(OutputStream out, long marker, byte kind, int number, byte[] listpack)
      throws IOException {
    byte[] frame = new byte[FRAME_BYTES];
    ByteBuffer fields = view(frame).putLong(marker).put(kind).putInt(number);
    fields.putInt(listpack.length).putInt(crc(listpack, listpack.length));
    fields.putInt(crc(frame, CHECKED_BYTES));
    out.write(frame);
    out.write(listpack);
  }

  /** Returns null unless these bytes are a sound frame. */
  static @Nullable Block parse(byte[] frame) {
    ByteBuffer fields = view(frame);
    Block block =
        new Block(
            fields.getLong(), fields.get(), fields.getInt(), fields.getInt(), fields.getInt());
    boolean sound = fields.getInt() == crc(frame, CHECKED_BYTES);
    return sound && block.length >= 0 && block.length <= MAX_LENGTH ? block : null;
  }

  boolean matches(byte[] listpack) {
    return listpack.length == length && crc(listpack, length) == checksum;
  }

  static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int crc(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
