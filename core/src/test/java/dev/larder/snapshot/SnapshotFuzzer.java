package dev.larder.snapshot;

import dev.larder.listpack.Listpack;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Jazzer's target. Random bytes rarely pass a checksum, so besides being read as they are, they
 * also serve as blocks inside sound frames and as edits to a sound file.
 */
public final class SnapshotFuzzer {
  static final long MARKER = 0x8877_6655_4433_2211L;
  static final SnapshotHeader HEADER =
      new SnapshotHeader("books", Instant.ofEpochSecond(1000), "lru", "c", "1", "", Map.of());

  private static final int SOUND_ENTRIES = 6;

  private SnapshotFuzzer() {}

  /** Fails on any exception but the documented one, and on any entry that was never written. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    read(input);
    read(framed(input));
    int previous = -1;
    for (SnapshotEntry entry : read(edited(input))) {
      int index = entry.key()[0];
      if (index <= previous || !Arrays.equals(entry.value(), soundValue(index))) {
        throw new AssertionError("A wrong or repeated entry came out of a damaged file");
      }
      previous = index;
    }
  }

  static List<SnapshotEntry> read(byte[] file) throws IOException {
    List<SnapshotEntry> entries = new ArrayList<>();
    SnapshotReader reader;
    try {
      reader = new SnapshotReader(new ByteArrayInputStream(file));
    } catch (SnapshotFormatException refused) {
      return entries;
    }
    for (SnapshotEntry entry = reader.next(); entry != null; entry = reader.next()) {
      entries.add(entry);
    }
    return entries;
  }

  /** Reads the input as a series of: kind, number, length, then that many bytes of elements. */
  private static byte[] framed(byte[] input) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Block.writePrefix(out);
    if (input.length == 0 || input[0] != Block.HEADER) {
      Block.write(out, MARKER, Block.HEADER, 0, HEADER.toListpack().toByteArray());
    }
    ByteBuffer in = ByteBuffer.wrap(input);
    while (in.remaining() >= 3) {
      byte kind = in.get();
      int number = in.get();
      byte[] elements = new byte[Math.min(in.get() & 0xFF, in.remaining())];
      in.get(elements);
      ByteBuffer pack = Block.view(new byte[elements.length + 7]);
      pack.putInt(pack.capacity()).putShort((short) -1).put(elements).put((byte) -1);
      Block.write(out, MARKER, kind, number, pack.array());
    }
    return out.toByteArray();
  }

  /** Reads the input as a series of: from, to, length, by which to copy or change a stretch. */
  private static byte[] edited(byte[] input) throws IOException {
    byte[] file = soundFile();
    ByteBuffer in = ByteBuffer.wrap(input);
    while (in.remaining() >= 5) {
      int from = in.getChar() % file.length;
      int to = in.getChar() % file.length;
      int length = in.get();
      if (length < 0) {
        file[to] ^= (byte) from;
      } else {
        System.arraycopy(file, from, file, to, Math.min(length, file.length - Math.max(from, to)));
      }
    }
    return file;
  }

  /** Returns a file with one entry in each block. */
  static byte[] soundFile() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Block.writePrefix(out);
    Block.write(out, MARKER, Block.HEADER, 0, HEADER.toListpack().toByteArray());
    for (int i = 0; i < SOUND_ENTRIES; i++) {
      Listpack block = new Listpack().append(1).append(new byte[] {(byte) i}).append(soundValue(i));
      Block.write(out, MARKER, Block.ENTRIES, i + 1, block.toByteArray());
    }
    byte[] end = new Listpack().append(SOUND_ENTRIES).toByteArray();
    Block.write(out, MARKER, Block.END, SOUND_ENTRIES + 1, end);
    return out.toByteArray();
  }

  static byte[] soundValue(int index) {
    return new byte[] {'v', (byte) ('0' + index)};
  }
}
