package dev.larder.spring.internal.snapshot;

import dev.larder.listpack.Element;
import dev.larder.listpack.Listpack;
import dev.larder.snapshot.Codec;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One file of changed keys and evicted tags. A file that does not parse stands for every key, so
 * cutting it to nothing records a clear, and needs no free space.
 *
 * <p>A record of tags has its checksum inverted. Release d95b9a6 knows no tags, takes that for
 * damage, and so drops every key.
 *
 * <p>{@link KeyLog} guards it with a lock.
 */
final class KeyLogFile implements Closeable {
  static final int MAX_BYTES = 8 << 20;

  private static final byte[] MAGIC = {(byte) 0x89, 'L', 'A', 'R', 'L', 'O', 'G', 1};
  private static final int RECORD_OVERHEAD = 2 * Integer.BYTES;
  private static final int RECENT_RECORDS = 1024;
  private static final int RECENT_RECORD_BYTES = 256;

  private final Volume volume;
  private final Path path;
  private final byte[] start;

  /** Some records that are in the file already, by hash and kind. Made at the first append. */
  private byte @Nullable [] @Nullable [] recent;

  private @Nullable RandomAccessFile file;
  private int length;
  private boolean leftOutARepeat;

  /** Describes a log that {@link #create} is to put on disk. */
  KeyLogFile(Volume volume, Path path, Codec codec) {
    this.volume = volume;
    this.path = path;
    this.start = start(codec);
    this.length = start.length;
  }

  /**
   * Creates the file by a rename, so that a kill meanwhile leaves none that stands for every key.
   * It stays open, so that a clear can be recorded when memory or descriptors have run out.
   */
  void create(Path temporary) throws IOException {
    try {
      volume.createFile(temporary);
      try (OutputStream out = volume.write(temporary)) {
        out.write(start);
      }
      volume.rename(temporary, path);
      open();
    } finally {
      volume.delete(temporary);
    }
  }

  /** What a record holds: a key in the codec's bytes, or what {@link EvictedTags#encode} gave. */
  enum Kind {
    KEY,
    TAGS
  }

  /** Takes the records of a log one by one. */
  interface RecordConsumer {
    void accept(Kind kind, byte[] bytes) throws IOException;
  }

  /**
   * Reads a log's records.
   *
   * @param from what an earlier call returned, to go on from there, or 0
   * @param growing whether it is still written to. Part of a record at the end is then a write in
   *     progress, whose call has not returned; otherwise it may be all that damage left of many
   * @return the offset after the last whole record
   * @throws IOException if the log stands for every key
   */
  static long read(InputStream log, Codec codec, long from, boolean growing, RecordConsumer records)
      throws IOException {
    InputStream in = new BufferedInputStream(log);
    byte[] start = start(codec);
    if (!Arrays.equals(in.readNBytes(start.length), start)) {
      throw new IOException("The log is cleared, damaged or another codec's");
    }
    long offset = Math.max(from, start.length);
    in.skipNBytes(offset - start.length);
    for (byte[] frame = in.readNBytes(RECORD_OVERHEAD);
        frame.length > 0;
        frame = in.readNBytes(RECORD_OVERHEAD)) {
      byte[] bytes = frame.length < RECORD_OVERHEAD ? null : readBytes(in, frame, offset);
      if (bytes == null && growing) {
        break;
      } else if (bytes == null) {
        throw new IOException("The log is cut short");
      }
      records.accept(kindOf(frame, bytes), bytes);
      offset += RECORD_OVERHEAD + bytes.length;
    }
    return offset;
  }

  /** Returns null if the file ends first. */
  private static byte @Nullable [] readBytes(InputStream in, byte[] frame, long offset)
      throws IOException {
    int length = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (length < 0 || length > MAX_BYTES - offset) {
      throw new IOException("The log is too long");
    }
    byte[] bytes = in.readNBytes(length);
    return bytes.length < length ? null : bytes;
  }

  private static Kind kindOf(byte[] frame, byte[] bytes) throws IOException {
    int stored = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN).getInt(Integer.BYTES);
    int checksum = checksum(bytes);
    if (stored != checksum && stored != ~checksum) {
      throw new IOException("The log is damaged");
    }
    return stored == checksum ? Kind.KEY : Kind.TAGS;
  }

  private static byte[] start(Codec codec) {
    Listpack names = new Listpack();
    names.append(Element.of(codec.name())).append(Element.of(codec.version()));
    byte[] record = record(Kind.KEY, names.toByteArray());
    return ByteBuffer.allocate(MAGIC.length + record.length).put(MAGIC).put(record).array();
  }

  private static byte[] record(Kind kind, byte[] bytes) {
    ByteBuffer record = ByteBuffer.allocate(RECORD_OVERHEAD + bytes.length);
    int checksum = kind == Kind.KEY ? checksum(bytes) : ~checksum(bytes);
    record.order(ByteOrder.LITTLE_ENDIAN).putInt(bytes.length).putInt(checksum);
    return record.put(bytes).array();
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }

  /**
   * Appends a record with one write, or covers everything if it does not fit.
   *
   * @param evenIfListed false lets a hot key be written once, which is all that a restore needs
   */
  void append(Kind kind, byte[] bytes, boolean evenIfListed) throws IOException {
    if (coversEverything()) {
      return;
    }
    if (recent == null) {
      recent = new byte[RECENT_RECORDS][];
    }
    // A key and tags that happen to have the same bytes get different slots.
    int slot = (Arrays.hashCode(bytes) + (kind == Kind.KEY ? 0 : 1)) & (RECENT_RECORDS - 1);
    if (!evenIfListed && Arrays.equals(recent[slot], bytes)) {
      leftOutARepeat = true;
    } else if (bytes.length > MAX_BYTES - RECORD_OVERHEAD - length) {
      coverEverything();
    } else {
      open().write(record(kind, bytes));
      length += RECORD_OVERHEAD + bytes.length;
      if (bytes.length <= RECENT_RECORD_BYTES) {
        recent[slot] = bytes;
      }
    }
  }

  void coverEverything() throws IOException {
    open().setLength(0);
    length = 0;
  }

  boolean coversEverything() {
    return length == 0;
  }

  /** Tells whether a process that reads along may have missed a change, as nothing was appended. */
  boolean hidesChanges() {
    return leftOutARepeat || coversEverything();
  }

  boolean isEmpty() {
    return length == start.length;
  }

  boolean isHalfFull() {
    return length >= MAX_BYTES / 2;
  }

  int length() {
    return length;
  }

  Path path() {
    return path;
  }

  private RandomAccessFile open() throws IOException {
    if (file == null) {
      file = volume.edit(path);
      file.seek(length);
    }
    return file;
  }

  /** Gives up the descriptor. A later write opens the file again. */
  @Override
  public void close() throws IOException {
    try (RandomAccessFile unused = file) {
      file = null;
    }
  }
}
