package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.snapshot.SnapshotReader;
import dev.larder.spring.internal.snapshot.HeapGuard.GuardedStream;
import dev.larder.spring.internal.snapshot.HeapGuard.HeapFullException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/** A snapshot that is open for reading, for as long as the heap has room. */
final class SnapshotFile implements Closeable {
  private final GuardedStream in;
  private final SnapshotReader reader;

  private SnapshotFile(GuardedStream in) throws IOException {
    this.in = in;
    this.reader = new SnapshotReader(in);
  }

  /** Opens the file and reads its header. */
  static SnapshotFile open(Path path, Volume volume, HeapGuard heap) throws IOException {
    BasicFileAttributes attributes = volume.attributes(path);
    InputStream in = volume.read(path);
    try {
      return new SnapshotFile(heap.guard(in, attributes == null ? 0 : attributes.size()));
    } catch (IOException | RuntimeException | Error e) {
      in.close();
      throw e;
    }
  }

  SnapshotHeader header() {
    return reader.header();
  }

  /**
   * Returns the next intact entry, or null after the last.
   *
   * @throws HeapFullException if it is not safe to read on
   */
  @Nullable SnapshotEntry next() throws IOException {
    requireRoom();
    return reader.next();
  }

  /** Returns the most entries that this file could hold, and the heap take. */
  long mostEntries() {
    return in.mostEntries();
  }

  /** Call this for each object that is kept on this snapshot's account. */
  void requireRoom() throws HeapFullException {
    in.betweenEntries();
  }

  /** Returns the first damage in what has been read, if there is any. */
  @Nullable String damage() {
    return reader.damage();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
