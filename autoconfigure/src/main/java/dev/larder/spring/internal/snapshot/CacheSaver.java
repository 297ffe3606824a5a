package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.SnapshotFormatException;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.snapshot.HeapGuard.HeapFullException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Saves one cache, and deletes the logs that the save has made needless. Only the saving thread
 * comes here. {@link PersistentCache} explains the order of the steps.
 */
final class CacheSaver {
  private final ManagedCache cache;
  private final CacheFiles files;
  private final KeyLog log;
  private final LogFollower follower;
  private final SnapshotIo io;
  private final Host host;
  private final Volume volume;
  private final SnapshotReport report;

  /** The engine's count as of the snapshot on disk, or -1 if that needs replacing regardless. */
  private long savedModifications = -1;

  private @Nullable Instant savedAt;
  private boolean hasSaved;

  /** Whether a save has rolled the log and then failed. */
  private boolean rolledInVain;

  /** The logs that were finished when the last export began, and when that was. */
  private List<FinishedLog> covered = List.of();

  private long coveredAt;

  CacheSaver(
      ManagedCache cache,
      CacheFiles files,
      KeyLog log,
      LogFollower follower,
      SnapshotIo io,
      Host host,
      SnapshotReport report) {
    this.cache = cache;
    this.files = files;
    this.log = log;
    this.follower = follower;
    this.io = io;
    this.host = host;
    this.volume = host.volume();
    this.report = report;
  }

  /** Takes note that the cache, as it is now, needs no save. */
  void startFrom(@Nullable Instant snapshotTime) {
    savedModifications = cache.engine().contents().modifications();
    savedAt = snapshotTime;
  }

  /** Tells whether a save would change what is restored, or let a log be deleted. */
  boolean hasWork(LogReaders readers) {
    long now = host.nanoTime();
    return cache.engine().contents().modifications() != savedModifications
        || !log.isEmpty()
        || finishedLogs().stream().anyMatch(done -> readers.areDoneWith(done, now));
  }

  boolean isOlderThan(Duration age) {
    return savedAt != null && Duration.between(savedAt, host.clock().instant()).compareTo(age) > 0;
  }

  /** Replaces the snapshot, and returns whether it did. A failure is reported. */
  boolean save(RenamePatience patience) {
    try {
      if (rolledInVain && log.isComplete()) {
        // Rolling at every failed attempt would pile up files, so first see a save succeed.
        write(patience);
      }
      log.roll();
      rolledInVain = true;
      write(patience);
      rolledInVain = false;
      return true;
    } catch (IOException | RuntimeException | Error e) {
      savedModifications = -1;
      report.saveFailed(e);
      return false;
    }
  }

  private void write(RenamePatience patience) throws IOException {
    if (!hasSaved) {
      setAsideIfUnreadable();
    }
    long startNanos = host.nanoTime();
    List<FinishedLog> finished = finishedLogs();
    if (follower.isInDoubt()) {
      throw new IOException("The cache may hold values that another process has changed");
    }
    Instant start = host.clock().instant();
    long modifications = cache.engine().contents().modifications();
    Export.Totals totals;
    long bytes;
    Path temporary = files.nextTemporary();
    try {
      volume.createFile(temporary);
      try (FileOutputStream out = volume.write(temporary)) {
        totals = io.export(cache, out).run();
        volume.sync(out);
      }
      bytes = lengthOf(temporary);
      follower.expectOwnSnapshot(temporary);
      publish(temporary, patience);
    } finally {
      volume.delete(temporary);
    }
    hasSaved = true;
    savedModifications = modifications;
    savedAt = start;
    covered = finished;
    coveredAt = startNanos;
    Duration took = Duration.ofNanos(host.nanoTime() - startNanos);
    report.saved(totals, bytes, start, took, log.isComplete());
  }

  /** On Windows a rename fails while a virus scanner or a backup has the old file open. */
  private void publish(Path temporary, RenamePatience patience) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        files.publishSnapshot(temporary, log::isComplete);
        return;
      } catch (FileSystemException e) {
        if (e instanceof NoSuchFileException || !patience.pauseAfter(attempt)) {
          throw e;
        }
      }
    }
  }

  /** The restore may have stopped early, and another process may have saved since. */
  private void setAsideIfUnreadable() throws IOException {
    Path source = files.source();
    String damage = source == null ? null : damageOf(source);
    if (source != null && damage != null) {
      report.unreadable(source, damage, files.setAside(source, host.clock().millis()));
    }
  }

  private @Nullable String damageOf(Path source) {
    try (SnapshotFile snapshot = io.open(source)) {
      boolean more = true;
      while (more && snapshot.damage() == null) {
        more = snapshot.next() != null;
      }
      return snapshot.damage();
    } catch (HeapFullException | OutOfMemoryError tooLargeToCheck) {
      return null;
    } catch (IOException e) {
      return e instanceof SnapshotFormatException ? e.getMessage() : "It gives " + e;
    }
  }

  private List<FinishedLog> finishedLogs() {
    List<FinishedLog> all = new ArrayList<>(log.finishedFiles());
    all.addAll(follower.finishedLogs());
    return all;
  }

  /**
   * Deletes the logs that the last save has made needless. A failure is reported.
   *
   * @param readers those who were in the directory after that save
   */
  void deleteCoveredLogs(LogReaders readers) {
    try {
      for (FinishedLog done : covered) {
        if (readers.areDoneWith(done, coveredAt) && isAsItWas(done)) {
          volume.delete(done.path());
          log.forget(done);
        }
      }
      report.logsDeleted();
    } catch (IOException | RuntimeException | Error e) {
      report.logDeletionFailed(e);
    }
  }

  /** Another process's log that has grown since it was read holds keys that no save reflects. */
  private boolean isAsItWas(FinishedLog done) throws IOException {
    long length = lengthOf(done.path());
    return length < 0 || length == done.length() || log.finishedFiles().contains(done);
  }

  /** Returns -1 for a missing file. */
  private long lengthOf(Path file) throws IOException {
    BasicFileAttributes attributes = volume.attributes(file);
    return attributes == null ? -1 : attributes.size();
  }
}
