package dev.larder.spring.internal.snapshot;

import dev.larder.listpack.Element;
import dev.larder.listpack.Listpack;
import dev.larder.snapshot.Codec;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One file of changed keys. A file that does not parse stands for every key, so cutting it to
 * nothing records a clear, and needs no free space.
 *
 * <p>It writes through {@link RandomAccessFile}, because an interrupted caller would close a
 * channel for everyone. {@link KeyLog} guards it with a lock.
 */
final class KeyLogFile implements Closeable {
  static final int MAX_BYTES = 8 << 20;

  private static final byte[] MAGIC = {(byte) 0x89, 'L', 'A', 'R', 'L', 'O', 'G', 1};
  private static final int RECORD_OVERHEAD = 2 * Integer.BYTES;
  private static final int RECENT_KEYS = 1024;
  private static final int RECENT_KEY_BYTES = 256;

  private final Path path;
  private final int emptyLength;

  /**
   * Keys that are in the file already, by hash, so that a hot key is not appended over and over.
   */
  private final byte[][] recent = new byte[RECENT_KEYS][];

  private @Nullable RandomAccessFile file;
  private int length;
  private volatile boolean coversEverything;

  private KeyLogFile(Path path, int emptyLength) {
    this.path = path;
    this.emptyLength = emptyLength;
    this.length = emptyLength;
  }

  /** Creates a log by a rename, so that a kill meanwhile leaves none that stands for every key. */
  static KeyLogFile create(CacheFiles files, Codec codec) throws IOException {
    byte[] start = start(codec);
    Path temporary = files.newTemporary();
    try {
      Files.write(temporary, start);
      KeyLogFile log = new KeyLogFile(files.publishLog(temporary), start.length);
      log.open();
      return log;
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /**
   * Returns the keys in a log's bytes, or null if it stands for every key.
   *
   * @param growing whether its process lives. Part of a record at the end is then a write in
   *     progress, whose call has not returned; otherwise it may be all that damage left of many
   */
  static @Nullable List<byte[]> parse(byte[] log, Codec codec, boolean growing) {
    byte[] start = start(codec);
    if (log.length < start.length || !Arrays.equals(log, 0, start.length, start, 0, start.length)) {
      return null;
    }
    List<byte[]> keys = new ArrayList<>();
    ByteBuffer in = ByteBuffer.wrap(log).order(ByteOrder.LITTLE_ENDIAN).position(start.length);
    while (in.hasRemaining()) {
      if (in.remaining() < RECORD_OVERHEAD
          || Integer.toUnsignedLong(in.getInt(in.position())) > in.remaining() - RECORD_OVERHEAD) {
        return growing ? keys : null;
      }
      byte[] key = new byte[in.getInt()];
      int checksum = in.getInt();
      in.get(key);
      if (checksum != checksum(key)) {
        return null;
      }
      keys.add(key);
    }
    return keys;
  }

  private static byte[] start(Codec codec) {
    Listpack names = new Listpack();
    names.append(Element.of(codec.name())).append(Element.of(codec.version()));
    byte[] record = record(names.toByteArray());
    return ByteBuffer.allocate(MAGIC.length + record.length).put(MAGIC).put(record).array();
  }

  private static byte[] record(byte[] bytes) {
    ByteBuffer record = ByteBuffer.allocate(RECORD_OVERHEAD + bytes.length);
    record.order(ByteOrder.LITTLE_ENDIAN).putInt(bytes.length).putInt(checksum(bytes));
    return record.put(bytes).array();
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }

  /** Appends the key with one write, or covers everything if it does not fit. */
  void append(byte[] key) throws IOException {
    int slot = Arrays.hashCode(key) & (RECENT_KEYS - 1);
    if (coversEverything || Arrays.equals(recent[slot], key)) {
      return;
    }
    if (key.length > MAX_BYTES - RECORD_OVERHEAD - length) {
      coverEverything();
      return;
    }
    open().write(record(key));
    length += RECORD_OVERHEAD + key.length;
    if (key.length <= RECENT_KEY_BYTES) {
      recent[slot] = key;
    }
  }

  void coverEverything() throws IOException {
    open().setLength(0);
    coversEverything = true;
  }

  /** Needs no lock. It turns true only once the file says so too. */
  boolean coversEverything() {
    return coversEverything;
  }

  boolean isEmpty() {
    return length == emptyLength && !coversEverything;
  }

  boolean isHalfFull() {
    return length >= MAX_BYTES / 2;
  }

  Path path() {
    return path;
  }

  private RandomAccessFile open() throws IOException {
    if (file == null) {
      file = new RandomAccessFile(path.toFile(), "rw");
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
