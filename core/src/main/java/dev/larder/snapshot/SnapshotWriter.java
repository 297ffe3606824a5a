package dev.larder.snapshot;

import dev.larder.listpack.Listpack;
import java.io.IOException;
import java.io.OutputStream;
import java.security.SecureRandom;

/**
 * Streams a snapshot, holding one block of about 64 KB at a time.
 *
 * <pre>{@code
 * SnapshotWriter writer = new SnapshotWriter(out, header);
 * writer.write(new SnapshotEntry(codec.encode(key), codec.encode(value)));
 * writer.finish();
 * }</pre>
 *
 * <p>The stream needs no buffer, and stays the caller's to close. A snapshot that is not
 * {@linkplain #finish finished} reads as truncated, which is why closing is not what finishes it. A
 * writer is not safe for use by several threads.
 */
public final class SnapshotWriter {
  private static final int BLOCK_BYTES = 64 << 10;
  private static final int[] NO_NAMES = {};

  private final OutputStream out;
  private final long marker;
  private final EntryPacker block;
  private int blocks;
  private long entries;
  private boolean finished;

  /**
   * Writes the header.
   *
   * @throws IllegalArgumentException if its text holds an unpaired surrogate or exceeds 64 KB
   */
  public SnapshotWriter(OutputStream out, SnapshotHeader header) throws IOException {
    this(out, header, new SecureRandom().nextLong());
  }

  SnapshotWriter(OutputStream out, SnapshotHeader header, long marker) throws IOException {
    this.out = out;
    this.marker = marker;
    this.block = new EntryPacker(header.savedAt().toEpochMilli());
    Listpack fields = header.toListpack();
    if (fields.byteSize() > BLOCK_BYTES) {
      throw new IllegalArgumentException("The header exceeds " + BLOCK_BYTES + " bytes");
    }
    Block.writePrefix(out);
    emit(Block.HEADER, fields.toByteArray());
  }

  /** Adds an entry. Add the hottest first, since a restore stops when its cache is full. */
  public void write(SnapshotEntry entry) throws IOException {
    write(entry, NO_NAMES, NO_NAMES);
  }

  /**
   * Adds an entry whose bytes hold names that other entries repeat, such as those of classes. Each
   * name is stored once in a block. A reader gets the whole bytes back, and knows nothing of this.
   *
   * @param keyNames for each name in the key's bytes its start, and then its end, exclusive
   * @param valueNames likewise for the value's bytes
   * @throws IllegalArgumentException if the names overlap, are out of order or exceed the bytes
   */
  public void write(SnapshotEntry entry, int[] keyNames, int[] valueNames) throws IOException {
    requireUnfinished();
    block.add(entry, keyNames, valueNames);
    entries++;
    if (block.byteSize() >= BLOCK_BYTES) {
      emit(Block.ENTRIES, block.drain());
    }
  }

  /** Writes the last block and the end mark, and flushes the stream. */
  public void finish() throws IOException {
    requireUnfinished();
    finished = true;
    if (!block.isEmpty()) {
      emit(Block.ENTRIES, block.drain());
    }
    emit(Block.END, new Listpack().append(entries).toByteArray());
    out.flush();
  }

  private void emit(byte kind, byte[] listpack) throws IOException {
    Block.write(out, marker, kind, blocks++, listpack);
  }

  private void requireUnfinished() {
    if (finished) {
      throw new IllegalStateException("The snapshot is finished");
    }
  }
}
