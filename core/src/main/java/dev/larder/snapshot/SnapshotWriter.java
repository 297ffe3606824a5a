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

  private final OutputStream out;
  private final long marker;
  private final long savedAt;
  private final Listpack block = new Listpack();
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
    this.savedAt = header.savedAt().toEpochMilli();
    Listpack fields = header.toListpack();
    if (fields.byteSize() > BLOCK_BYTES) {
      throw new IllegalArgumentException("The header exceeds " + BLOCK_BYTES + " bytes");
    }
    Block.writePrefix(out);
    emit(Block.HEADER, fields);
  }

  /** Adds an entry. Add the hottest first, since a restore stops when its cache is full. */
  public void write(SnapshotEntry entry) throws IOException {
    requireUnfinished();
    entry.appendTo(block, savedAt);
    entries++;
    if (block.byteSize() >= BLOCK_BYTES) {
      emit(Block.ENTRIES, block);
    }
  }

  /** Writes the last block and the end mark, and flushes the stream. */
  public void finish() throws IOException {
    requireUnfinished();
    finished = true;
    if (block.size() > 0) {
      emit(Block.ENTRIES, block);
    }
    emit(Block.END, block.append(entries));
    out.flush();
  }

  private void emit(byte kind, Listpack pack) throws IOException {
    byte[] bytes = pack.toByteArray();
    pack.clear();
    Block.write(out, marker, kind, blocks++, bytes);
  }

  private void requireUnfinished() {
    if (finished) {
      throw new IllegalStateException("The snapshot is finished");
    }
  }
}
