package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.registry.ManagedCache;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One cache with its snapshot, its log and the logs of other processes.
 *
 * <p>An old value never comes back because of one invariant: <i>a change that has returned is
 * either reflected in the snapshot on disk, or listed in a log on disk</i>. A restore reads all
 * logs, of any process and any age, and then passes their keys and tags over. A save keeps the
 * invariant by its order:
 *
 * <ol>
 *   <li>Drop the keys that other processes have logged, since this cache may hold old values of
 *       them ({@link LogFollower}).
 *   <li>Roll the log. A change is logged after it takes effect, so all that the finished file lists
 *       has happened by now, and all that the export may miss goes to the new file.
 *   <li>Export to a temporary file, sync it and rename it ({@link CacheSaver}).
 *   <li>Sync the directory, and look whether anyone shares it ({@link SaveRounds}).
 *   <li>Delete the logs that were finished before step 3. If the directory is shared, spare those
 *       that the others may not have read yet ({@link LogReaders}).
 * </ol>
 *
 * <p>A kill or a failure between any two steps leaves more logs than needed, never fewer. A process
 * that step 4 does not see has come after step 3, and so restores the new snapshot.
 */
final class PersistentCache implements Closeable {
  /** Vanishing logs show a save in progress. After so many tries the cache starts cold. */
  private static final int READ_ATTEMPTS = 5;

  private final ManagedCache cache;
  private final SnapshotDirectory directory;
  private final Host host;
  private final CacheFiles files;
  private final SnapshotReport report;
  private final KeyLog log;
  private final LogFollower follower;
  private final Restorer restorer;
  private final CacheSaver saver;
  private final Runnable saveSoon;
  private boolean askedForEarlySave;

  PersistentCache(
      ManagedCache cache,
      SnapshotDirectory directory,
      Host host,
      CheckedCodec codec,
      SnapshotIo io,
      DirectoryReport directoryReport,
      Consumer<PersistentCache> saveSoon) {
    this.cache = cache;
    this.directory = directory;
    this.host = host;
    this.saveSoon = () -> saveSoon.accept(this);
    files = new CacheFiles(directory, host.volume(), cache.name());
    report = new SnapshotReport(cache.name(), files.snapshot(), directoryReport);
    log = new KeyLog(files, host, codec, cache::tagScheme, report, this.saveSoon);
    follower = new LogFollower(cache, files, io, host, report);
    restorer = new Restorer(cache, io, report);
    saver = new CacheSaver(cache, files, log, follower, io, host, report);
  }

  ManagedCache cache() {
    return cache;
  }

  SnapshotReport report() {
    return report;
  }

  /**
   * Starts logging changes and restores what can be trusted. A failure means a cold start.
   *
   * @param trusted false if nothing that was saved so far may be restored
   */
  void restore(TagRouting routing, boolean trusted) {
    cache.engine().changes().addListener(log);
    try {
      // Asked first, as it may scan the application's beans, which must not be under a monitor.
      boolean tagged = cache.mayHaveTags();
      // Without a log, this run's changes could not keep the file from being restored again.
      routing.open(this);
      // Logs first: if a save replaces the snapshot meanwhile, they only say more than is needed.
      ChangedKeys changed = readLogs();
      if (!trusted || (tagged && routing.hasMissedAnEviction())) {
        log.cleared();
        changed.addEverything();
      }
      Path source = files.source();
      if (source == null) {
        saver.startFrom(null);
        return;
      }
      Restorer.Findings found = restorer.restore(source, changed);
      if (found.tagged()) {
        log.expectTags();
      }
      if (found.damage() == null) {
        saver.startFrom(found.savedAt());
      } else {
        Path aside = directory.isSaver() ? files.setAside(source, host.clock().millis()) : null;
        report.unreadable(source, found.damage(), aside);
      }
    } catch (IOException | RuntimeException | Error e) {
      // This is no change of the data, so neither the log nor other instances hear of it.
      cache.engine().changes().discardAll();
      report.restoreFailed(e);
    }
  }

  /** Starts the log, as the successor of one that was kept while the cache was not open. */
  void startLog(@Nullable KeyLog earlier) throws IOException {
    if (earlier != null) {
      log.succeed(earlier);
    }
    directory.enter();
    log.roll();
  }

  /** Logs an eviction for another process that has this cache, and may tag it though we do not. */
  void evictingTagsForOthers(Tags tags) {
    if (cache.tagScheme().isEmpty()) {
      log.logEviction(tags);
    }
  }

  private ChangedKeys readLogs() throws IOException {
    Survey survey = directory.surveyForRestore();
    log.setFollowed(survey.isShared());
    ChangedKeys changed = follower.readAll(survey);
    for (int attempt = 1; changed.missedALog(); attempt++) {
      if (attempt == READ_ATTEMPTS) {
        changed.addEverything();
        break;
      }
      changed = follower.readAll(directory.survey());
    }
    // The evictions that this process logged before it opened the cache.
    for (FinishedLog own : log.finishedFiles()) {
      changed.add(own.path(), 0, own.length(), false);
    }
    return changed;
  }

  /** Exchanges changes with the other processes. A failure is reported. */
  void keepUp(Survey survey) {
    follower.follow(survey);
    // Processes that keep being killed before their first periodic save leave one log each.
    if (!askedForEarlySave && follower.finishedLogs().size() > KeyLog.MAX_FINISHED) {
      askedForEarlySave = true;
      saveSoon.run();
    }
    try {
      log.setFollowed(survey.isShared());
    } catch (IOException | RuntimeException | Error e) {
      report.rollFailed(e);
    }
  }

  /** Empties the cache, as other processes may be changing it unseen. */
  void loseTrack() {
    follower.dropEverything();
  }

  /** Replaces a log that was deleted or could not be written. A failure is reported. */
  void repairLog() {
    try {
      log.repair();
      report.rolled();
    } catch (IOException | RuntimeException | Error e) {
      report.rollFailed(e);
    }
  }

  /** See {@link CacheSaver#hasWork}. */
  boolean needsSaving(LogReaders readers) {
    return saver.hasWork(readers);
  }

  boolean hasSnapshotOlderThan(Duration age) {
    return saver.isOlderThan(age);
  }

  /** See {@link CacheSaver#save}. */
  boolean save(RenamePatience patience) {
    return saver.save(patience);
  }

  /** See {@link CacheSaver#deleteCoveredLogs}. */
  void deleteCoveredLogs(LogReaders readers) {
    saver.deleteCoveredLogs(readers);
  }

  /** Logs a clear as the cache's last change, which keeps every saved entry from coming back. */
  void recordEnd() {
    log.end();
  }

  /**
   * Deletes the snapshot, and then the logs unless another process needs to read of the end.
   * Returns whether no file is left. A failure is reported.
   */
  boolean deleteFiles() {
    try {
      log.close();
      files.discardSnapshot();
      Survey survey = directory.survey();
      files.deleteSetAside(survey);
      if (survey.isShared()) {
        return false;
      }
      // Once more, since a process that has ended by now may have saved meanwhile.
      files.discardSnapshot();
      files.deleteLogs(survey);
      return true;
    } catch (IOException | RuntimeException e) {
      report.logDeletionFailed(e);
      return false;
    }
  }

  int logBytes() {
    return log.length();
  }

  @Override
  public void close() throws IOException {
    log.close();
  }
}
