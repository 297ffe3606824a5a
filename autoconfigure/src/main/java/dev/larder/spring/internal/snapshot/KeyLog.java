package dev.larder.spring.internal.snapshot;

import dev.larder.internal.ChangeListener;
import dev.larder.snapshot.Codec;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Notes on disk, before the caller's call returns, each key whose saved entry no longer holds. What
 * it cannot note, it makes harmless by deleting the snapshot.
 *
 * <p>Lock order: this log's lock, then the monitor of {@link CacheFiles}. Keys are encoded under
 * neither.
 */
final class KeyLog implements ChangeListener<Object, Object>, Closeable {
  private final CacheFiles files;
  private final Codec codec;
  private final SnapshotReport report;
  private final Runnable whenHalfFull;
  private final ReentrantLock lock = new ReentrantLock();

  // These change under the lock, and the volatile ones are also read without it.
  private volatile @Nullable KeyLogFile current;
  private volatile boolean missedAChange;
  private boolean closed;

  KeyLog(CacheFiles files, Codec codec, SnapshotReport report, Runnable whenHalfFull) {
    this.files = files;
    this.codec = codec;
    this.report = report;
    this.whenHalfFull = whenHalfFull;
  }

  @Override
  public void removed(Object key) {
    // A race with roll() is safe: the change has taken effect, so the export after it sees that.
    KeyLogFile file = current;
    if (file == null || !file.coversEverything()) {
      record(encode(key));
    }
  }

  @Override
  public void cleared() {
    record(null);
  }

  /** A key that cannot be encoded may still equal a saved one, as lists of two classes do. */
  private byte @Nullable [] encode(Object key) {
    try {
      return codec.encode(key);
    } catch (Exception loggedByTheCodec) {
      return null;
    }
  }

  /** Records a key, or with null every key. */
  private void record(byte @Nullable [] key) {
    boolean reachedHalf = false;
    lock.lock();
    try {
      KeyLogFile file = writable();
      boolean wasHalfFull = file.isHalfFull();
      if (key == null) {
        file.coverEverything();
      } else {
        file.append(key);
      }
      reachedHalf = !wasHalfFull && file.isHalfFull();
      if (closed) {
        file.close();
      }
    } catch (IOException e) {
      giveUp(e);
    } finally {
      lock.unlock();
    }
    if (reachedHalf) {
      whenHalfFull.run();
    }
  }

  private KeyLogFile writable() throws IOException {
    if (closed && !isInPlace()) {
      // A bean that is destroyed after us may still evict, and the last snapshot has that key.
      current = KeyLogFile.create(files, codec);
    }
    KeyLogFile file = current;
    if (file == null || missedAChange) {
      throw new IOException("The log of changed keys is out of order");
    }
    return file;
  }

  /**
   * Deletes the snapshot. Another process may save a new one that holds the key, so the log is also
   * made to stand for every key. If that fails too, each further change comes back here.
   */
  private void giveUp(IOException cause) {
    boolean first = !missedAChange;
    missedAChange = true;
    KeyLogFile file = current;
    if (file != null) {
      try (file) {
        file.coverEverything();
      } catch (IOException e) {
        cause.addSuppressed(e);
      }
    }
    boolean discarded = false;
    try {
      files.discardSnapshot();
      discarded = true;
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
    if (first) {
      report.logFailed(cause, discarded || (file != null && file.coversEverything()));
    }
  }

  /** Starts a new file. The earlier ones stay until {@link #deleteEarlierFiles}. */
  void roll() throws IOException {
    KeyLogFile fresh = KeyLogFile.create(files, codec);
    KeyLogFile earlier;
    lock.lock();
    try {
      earlier = current;
      current = fresh;
      missedAChange = false;
    } finally {
      lock.unlock();
    }
    if (earlier != null) {
      earlier.close();
    }
  }

  /** Call this once a snapshot is in place whose export began after the last {@link #roll}. */
  void deleteEarlierFiles() throws IOException {
    KeyLogFile file = current;
    for (Path log : files.logs()) {
      if (file != null && files.isOfThisProcess(log) && !log.equals(file.path())) {
        Files.deleteIfExists(log);
      }
    }
  }

  /** Tells whether the disk knows of every change since the last {@link #roll}. */
  boolean isComplete() {
    KeyLogFile file = current;
    return file != null && (!missedAChange || file.coversEverything());
  }

  boolean isInPlace() {
    KeyLogFile file = current;
    return file != null && Files.exists(file.path());
  }

  /** Tells whether nothing has changed since the last {@link #roll}. */
  boolean isEmpty() {
    lock.lock();
    try {
      KeyLogFile file = current;
      return file != null && file.isEmpty() && !missedAChange;
    } finally {
      lock.unlock();
    }
  }

  /** Releases the file, and deletes it if it is empty. Later changes are still recorded. */
  @Override
  public void close() throws IOException {
    lock.lock();
    try {
      closed = true;
      KeyLogFile file = current;
      if (file != null) {
        file.close();
        if (isEmpty()) {
          Files.deleteIfExists(file.path());
        }
      }
    } finally {
      lock.unlock();
    }
  }
}
