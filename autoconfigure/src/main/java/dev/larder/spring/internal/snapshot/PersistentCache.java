package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.Codec;
import dev.larder.snapshot.SnapshotFormatException;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.snapshot.SnapshotReader;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Restores one cache and saves it.
 *
 * <p>An old value never comes back because of one invariant: <i>a change that has returned is
 * either reflected in the snapshot on disk, or listed in a log on disk</i>. A restore reads all
 * logs, of any process and any age, and then passes their keys over. A save keeps the invariant by
 * its order:
 *
 * <ol>
 *   <li>Drop the keys that ended processes have logged, since this cache may hold old values of
 *       them.
 *   <li>Roll the log. A change is logged after it takes effect, so all that the earlier file lists
 *       has happened by now, and all that the export may miss goes to the new file.
 *   <li>Export to a temporary file, sync it, rename it, sync the directory.
 *   <li>Delete the logs of steps 1 and 2.
 * </ol>
 *
 * <p>A kill between any two steps leaves more logs than needed, never fewer. {@link #restore} runs
 * first, and after it only the saving thread comes here.
 */
final class PersistentCache implements Closeable {
  private final ManagedCache cache;
  private final SnapshotDirectory directory;
  private final @Nullable Duration maxAge;
  private final @Nullable RemoteChanges remoteChanges;
  private final Clock clock;
  private final Snapshotter snapshotter;
  private final CacheFiles files;
  private final SnapshotReport report;
  private final KeyLog log;
  private final OtherLogs otherLogs;

  /** The engine's count as of the snapshot on disk, or -1 if that needs replacing regardless. */
  private long savedModifications;

  private @Nullable Instant savedAt;
  private boolean hasSaved;
  private boolean rolledInVain;

  PersistentCache(
      ManagedCache cache,
      SnapshotDirectory directory,
      GlobalSettings.Snapshot settings,
      Codec codec,
      @Nullable RemoteChanges remoteChanges,
      Clock clock,
      Consumer<PersistentCache> saveSoon) {
    this.cache = cache;
    this.directory = directory;
    this.maxAge = settings.maxAge();
    this.remoteChanges = remoteChanges;
    this.clock = clock;
    snapshotter = new Snapshotter(codec, settings.version(), clock);
    files = new CacheFiles(directory, cache.name());
    report = new SnapshotReport(cache.name(), files.snapshot());
    log = new KeyLog(files, codec, report, () -> saveSoon.accept(this));
    otherLogs = new OtherLogs(files, codec);
  }

  ManagedCache cache() {
    return cache;
  }

  SnapshotReport report() {
    return report;
  }

  /** Starts logging changes and restores what can be trusted. It reports and never throws. */
  void restore() {
    cache.engine().addListener(log);
    try {
      // Without a log, this run's changes could not keep the file from being restored again.
      boolean saver = enter();
      log.roll();
      // Logs first: if a save replaces the snapshot meanwhile, they only say more than is needed.
      ChangedKeys changed = otherLogs.readAll();
      Path source = files.source();
      String damage = source == null ? null : load(source, changed);
      savedModifications = damage == null ? cache.engine().modifications() : -1;
      if (source != null && damage != null) {
        report.unreadable(source, damage, saver ? files.setAside(source, clock.millis()) : null);
      }
    } catch (IOException | RuntimeException e) {
      // It may hold entries that have not been caught up with the other instances.
      cache.engine().clear(log);
      report.restoreFailed(e);
    }
  }

  /** Returns what is wrong with the file, if anything is. */
  private @Nullable String load(Path source, ChangedKeys changed) throws IOException {
    try (InputStream in = Files.newInputStream(source)) {
      SnapshotReader reader = new SnapshotReader(in);
      SnapshotHeader header = reader.header();
      String objection = snapshotter.objection(cache, header, maxAge);
      if (objection != null) {
        report.ignored(objection);
      } else if (changed.isEverything()) {
        report.ignored("the cache was cleared since, or the log of its changes is incomplete");
      } else {
        long skipped = snapshotter.restore(cache, reader, changed.keys()).skipped();
        if (catchUp(header)) {
          savedAt = header.savedAt();
          report.restored(new Snapshotter.Counts(cache.engine().size(), skipped), savedAt);
        } else {
          report.ignored("what other instances have changed since cannot be established");
        }
      }
      return reader.damage();
    } catch (SnapshotFormatException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private boolean catchUp(SnapshotHeader header) {
    return remoteChanges == null
        || cache.engine().size() == 0
        || remoteChanges.catchUp(cache, header.attributes().get(Snapshotter.POSITION));
  }

  /**
   * Saves, if this process is the saver. It reports and never throws, so that one cache's failure
   * costs neither the others their save nor the schedule its next run.
   *
   * @return whether the snapshot on disk is now up to date
   */
  boolean save(boolean evenIfUnchanged) {
    try {
      if (!enter()) {
        replaceLostLog();
        return false;
      }
      drop(otherLogs.readNewlyEnded());
      if (!evenIfUnchanged && !needsSaving()) {
        return true;
      }
      if (rolledInVain && log.isComplete() && log.isInPlace()) {
        // Rolling at every failed attempt would pile up files, so first see a save succeed.
        write();
      }
      log.roll();
      rolledInVain = true;
      write();
      return true;
    } catch (IOException | RuntimeException | Error e) {
      savedModifications = -1;
      report.saveFailed(e);
      return false;
    }
  }

  private boolean enter() throws IOException {
    boolean saver = directory.enter();
    report.saver(saver);
    return saver;
  }

  /** The saver may hold old values of the keys that a lost log listed, whichever they were. */
  private void replaceLostLog() throws IOException {
    if (!log.isInPlace()) {
      log.roll();
      log.cleared();
    }
  }

  /** A clustered cache has heard of these changes through Redis, and must not repeat them there. */
  private void drop(ChangedKeys changed) {
    if (cache.settings().cluster() != ClusterMode.NONE) {
      return;
    }
    if (changed.isEverything()) {
      cache.engine().clear(log);
    } else {
      changed.keys().forEach(key -> cache.engine().remove(key, log));
    }
  }

  private boolean needsSaving() {
    boolean ageing =
        savedAt != null
            && maxAge != null
            && Duration.between(savedAt, clock.instant()).compareTo(maxAge.dividedBy(2)) > 0;
    return ageing
        || cache.engine().modifications() != savedModifications
        || !log.isEmpty()
        || otherLogs.anyToDelete();
  }

  private void write() throws IOException {
    if (!hasSaved) {
      files.deleteAbandonedTemporaries();
      setAsideIfUnreadable();
    }
    Instant start = clock.instant();
    long modifications = cache.engine().modifications();
    String position = remoteChanges == null ? null : remoteChanges.position(cache);
    Snapshotter.Counts counts;
    long bytes;
    Path temporary = files.newTemporary();
    try {
      try (FileOutputStream out = new FileOutputStream(temporary.toFile())) {
        counts = snapshotter.write(cache, position, out);
        out.getFD().sync();
      }
      bytes = Files.size(temporary);
      files.publishSnapshot(temporary, log::isComplete);
    } finally {
      Files.deleteIfExists(temporary);
    }
    log.deleteEarlierFiles();
    otherLogs.deleteNoted();
    hasSaved = true;
    rolledInVain = false;
    savedModifications = modifications;
    savedAt = start;
    report.saved(counts, bytes, start, Duration.between(start, clock.instant()), log.isComplete());
  }

  /** The restore may have stopped early, and another process may have saved since. */
  private void setAsideIfUnreadable() throws IOException {
    Path source = files.source();
    String damage = source == null ? null : damageOf(source);
    if (source != null && damage != null) {
      report.unreadable(source, damage, files.setAside(source, clock.millis()));
    }
  }

  private static @Nullable String damageOf(Path snapshot) {
    try (InputStream in = Files.newInputStream(snapshot)) {
      SnapshotReader reader = new SnapshotReader(in);
      boolean more = true;
      while (more && reader.damage() == null) {
        more = reader.next() != null;
      }
      return reader.damage();
    } catch (IOException e) {
      return String.valueOf(e.getMessage());
    }
  }

  @Override
  public void close() throws IOException {
    log.close();
  }
}
