package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.ChangeListener;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.codec.KeyBytes;
import dev.larder.spring.internal.snapshot.KeyLogFile.Kind;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Notes on disk, before the caller's call returns, each key or tag whose saved entries no longer
 * hold. What it cannot note, for whatever reason, it makes harmless by deleting the snapshot.
 *
 * <p>The log is a series of files. To <i>roll</i> it is to finish the current file and start the
 * next. Other processes take a file as finished once they see a later one, so a roll holds the lock
 * throughout.
 *
 * <p>Lock order: this log's lock, then the monitor of {@link CacheFiles}. Keys are encoded under
 * neither.
 */
final class KeyLog implements ChangeListener<Object, Object>, Closeable {
  /** With this many finished files on disk, the current one is used until it is full. */
  static final int MAX_FINISHED = 8;

  private final CacheFiles files;
  private final Host host;
  private final CheckedCodec codec;
  private final Supplier<String> tagScheme;
  private final SnapshotReport report;
  private final Runnable whenHalfFull;
  private final ReentrantLock lock = new ReentrantLock();

  // These change under the lock, and the volatile ones are also read without it.
  private final List<FinishedLog> finished = new ArrayList<>();
  private @Nullable KeyLogFile current;
  private boolean missedAChange;
  private boolean closed;
  private boolean ended;
  private volatile boolean followed;
  private volatile boolean hadTags;
  private volatile boolean coversEverything;
  private volatile boolean complete;
  private volatile int length;

  KeyLog(
      CacheFiles files,
      Host host,
      CheckedCodec codec,
      Supplier<String> tagScheme,
      SnapshotReport report,
      Runnable whenHalfFull) {
    this.files = files;
    this.host = host;
    this.codec = codec;
    this.tagScheme = tagScheme;
    this.report = report;
    this.whenHalfFull = whenHalfFull;
  }

  @Override
  public void removed(Object key) {
    // A race with a roll is safe: the change has taken effect, so the export after it sees that.
    if (!coversEverything) {
      record(Kind.KEY, encode(key));
    }
  }

  @Override
  public void cleared() {
    record(Kind.KEY, null);
  }

  /** A cache that never had tags has nothing to remove, and so needs no record and no new save. */
  @Override
  public void tagsRemoved(Tags tags) {
    if (hadTags || !tagScheme.get().isEmpty()) {
      logEviction(tags);
    }
  }

  /** Says that the snapshot has tags, even if this process gives the cache's entries none. */
  void expectTags() {
    hadTags = true;
  }

  /** Records an eviction by tag, or every key if the tags cannot be written down. */
  void logEviction(Tags tags) {
    byte[] bytes;
    try {
      bytes = EvictedTags.encode(tags, tagScheme.get());
    } catch (RuntimeException | Error unstorable) {
      bytes = null;
    }
    record(Kind.TAGS, bytes);
  }

  @Override
  public void settled(@Nullable Object key) {
    KeyBytes.forget();
  }

  /**
   * Returns null, for every key, if this one cannot be stored: it may still equal a saved one, as
   * lists of two classes do.
   */
  private byte @Nullable [] encode(Object key) {
    try {
      return KeyBytes.encode(codec, key);
    } catch (RuntimeException | Error outOfMemory) {
      return null;
    }
  }

  /** Records the bytes, or with null every key. */
  private void record(Kind kind, byte @Nullable [] bytes) {
    boolean reachedHalf = false;
    lock.lock();
    try {
      if (ended) {
        return;
      }
      KeyLogFile file = writable();
      boolean wasHalfFull = file.isHalfFull();
      if (bytes == null) {
        file.coverEverything();
      } else {
        file.append(kind, bytes, followed || closed);
      }
      reachedHalf = !wasHalfFull && file.isHalfFull();
      if (closed) {
        file.close();
      }
    } catch (IOException | RuntimeException | Error e) {
      giveUp(e);
    } finally {
      unlock();
    }
    if (reachedHalf) {
      whenHalfFull.run();
    }
  }

  private KeyLogFile writable() throws IOException {
    if (closed && (current == null || current.coversEverything() || !exists(current.path()))) {
      // A bean that is destroyed after us may still evict, and the last snapshot has that key.
      startNextFile();
    }
    KeyLogFile file = current;
    if (file == null || missedAChange) {
      throw new IOException("The log of changed keys is out of order");
    }
    return file;
  }

  /**
   * Deletes the snapshot. Another process may save a new one that holds the key, so the log is also
   * made to stand for every key. That comes first, as it needs no memory. If it fails, each further
   * change comes back here.
   */
  private void giveUp(Throwable cause) {
    boolean first = !missedAChange;
    missedAChange = true;
    complete = false;
    boolean covered = tryToCoverEverything();
    boolean discarded = tryToDiscardSnapshot();
    if (first) {
      report.logFailed(cause, covered || discarded);
    }
  }

  private boolean tryToCoverEverything() {
    try (KeyLogFile file = current) {
      if (file != null) {
        file.coverEverything();
      }
      return file != null;
    } catch (IOException | RuntimeException | Error e) {
      return false;
    }
  }

  private boolean tryToDiscardSnapshot() {
    try {
      files.discardSnapshot();
      return true;
    } catch (IOException | RuntimeException | Error e) {
      return false;
    }
  }

  /** Starts a new file, unless the current one is empty or too many are finished already. */
  void roll() throws IOException {
    lock.lock();
    try {
      mend();
      KeyLogFile file = current;
      if (file == null || file.coversEverything() || (!file.isEmpty() && hasRoomForAnother())) {
        startNextFile();
      }
    } finally {
      unlock();
    }
  }

  /**
   * Takes over, as finished, the files of this process's earlier log for the same cache. If that
   * has missed a change, this one begins with a file that stands for every key.
   */
  void succeed(KeyLog earlier) throws IOException {
    lock.lock();
    earlier.lock.lock();
    try {
      missedAChange = earlier.missedAChange;
      finished.addAll(earlier.finished);
      KeyLogFile last = earlier.current;
      if (last != null) {
        finished.add(new FinishedLog(last.path(), last.length(), host.nanoTime()));
        last.close();
      }
    } finally {
      earlier.unlock();
      unlock();
    }
  }

  /** Replaces a file that was deleted or could not be written. */
  void repair() throws IOException {
    lock.lock();
    try {
      mend();
    } finally {
      unlock();
    }
  }

  /**
   * Says whether other processes are reading along. If so, every change must show in the log, and a
   * file in which some may not is finished: the readers then drop all its keys once more.
   */
  void setFollowed(boolean followed) throws IOException {
    this.followed = followed;
    if (followed) {
      lock.lock();
      try {
        mend();
        KeyLogFile file = current;
        if (file != null && file.hidesChanges() && !hasRoomForAnother()) {
          // Only a file that stands for every key can replace the finished ones.
          file.coverEverything();
        }
        if (file != null && (file.hidesChanges() || file.isHalfFull())) {
          roll();
        }
      } finally {
        unlock();
      }
    }
  }

  /** Nobody knows which keys a lost file listed, so its replacement stands for all. */
  private void mend() throws IOException {
    if (missedAChange || (current != null && !exists(current.path()))) {
      missedAChange = true;
      startNextFile().coverEverything();
      missedAChange = false;
    }
  }

  private boolean hasRoomForAnother() throws IOException {
    for (FinishedLog log : List.copyOf(finished)) {
      if (!exists(log.path())) {
        finished.remove(log);
      }
    }
    return finished.size() < MAX_FINISHED;
  }

  private KeyLogFile startNextFile() throws IOException {
    coversEverything = false;
    KeyLogFile earlier = current;
    KeyLogFile next = new KeyLogFile(host.volume(), files.nextLog(), codec);
    try {
      next.create(files.nextTemporary());
      if (earlier != null) {
        finished.add(new FinishedLog(earlier.path(), earlier.length(), host.nanoTime()));
      }
    } catch (IOException | RuntimeException | Error e) {
      // Left in place, it would pass for the successor of a file that is still written to.
      next.close();
      host.volume().delete(next.path());
      throw e;
    }
    current = next;
    if (earlier != null) {
      earlier.close();
      if (earlier.coversEverything() && exists(earlier.path())) {
        deleteAllButTheLastFinished();
      }
    }
    return next;
  }

  /** The last stands for every key, so the others add nothing. */
  private void deleteAllButTheLastFinished() throws IOException {
    while (finished.size() > 1) {
      host.volume().delete(finished.get(0).path());
      finished.remove(0);
    }
  }

  private boolean exists(Path file) throws IOException {
    return host.volume().attributes(file) != null;
  }

  /** Publishes what may be read without the lock, and releases it. */
  private void unlock() {
    KeyLogFile file = current;
    coversEverything = file != null && file.coversEverything() && !closed;
    complete = file != null && (!missedAChange || file.coversEverything());
    length = file == null ? 0 : file.length();
    lock.unlock();
  }

  /** Returns this process's finished files. */
  List<FinishedLog> finishedFiles() {
    lock.lock();
    try {
      return List.copyOf(finished);
    } finally {
      lock.unlock();
    }
  }

  /** Takes note that a finished file is gone. */
  void forget(FinishedLog log) {
    lock.lock();
    try {
      finished.remove(log);
    } finally {
      lock.unlock();
    }
  }

  /** Tells whether the disk knows of every change. It takes no lock. */
  boolean isComplete() {
    return complete;
  }

  /** Returns the bytes in the current file. It takes no lock. */
  int length() {
    return length;
  }

  /** Tells whether nothing has changed since the last roll. */
  boolean isEmpty() {
    lock.lock();
    try {
      return current != null && current.isEmpty() && !missedAChange;
    } finally {
      lock.unlock();
    }
  }

  /** Records a clear, and no change after it. */
  void end() {
    lock.lock();
    try {
      cleared();
      ended = true;
    } finally {
      unlock();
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
          host.volume().delete(file.path());
          current = null;
        }
      }
    } finally {
      unlock();
    }
  }
}
