package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.settings.GlobalSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Saves caches in rounds, on one thread. A round looks at the directory and syncs it for all its
 * caches together. One cache's failure costs the others nothing.
 */
final class SaveRounds implements AutoCloseable {
  private final SnapshotDirectory directory;
  private final DirectoryWatch watch;
  private final Collection<PersistentCache> caches;
  private final Predicate<PersistentCache> inService;
  private final Predicate<PersistentCache> inUse;
  private final boolean periodic;
  private final @Nullable Duration maxAge;
  private final BackgroundThread thread;
  private final Set<PersistentCache> urgent = ConcurrentHashMap.newKeySet();
  private final Runnable urgentRound = this::saveUrgent;

  /**
   * Makes rounds over the caches that the live collection holds at the time.
   *
   * @param inService false for a cache that must not be saved
   * @param inUse false for a cache that is saved only if it has changed, and may so grow too old
   */
  SaveRounds(
      SnapshotDirectory directory,
      DirectoryWatch watch,
      GlobalSettings.Snapshot settings,
      Collection<PersistentCache> caches,
      Predicate<PersistentCache> inService,
      Predicate<PersistentCache> inUse) {
    this.directory = directory;
    this.watch = watch;
    this.caches = caches;
    this.inService = inService;
    this.inUse = inUse;
    periodic = settings.interval() != null;
    maxAge = settings.maxAge();
    thread = new BackgroundThread("larder-snapshot", settings.interval(), this::periodicRound);
  }

  void start() {
    if (periodic) {
      thread.start();
    }
  }

  /** Brings a cache's next periodic save forward. */
  void saveSoon(PersistentCache cache) {
    if (periodic) {
      urgent.add(cache);
      thread.later(urgentRound);
    }
  }

  private void saveUrgent() {
    List<PersistentCache> due = List.copyOf(urgent);
    due.forEach(urgent::remove);
    round(due, cache -> false);
  }

  /** Runs the task while no cache is saved and none follows other processes, and waits for it. */
  void betweenRounds(Runnable task) {
    thread.await(() -> watch.betweenLooks(task));
  }

  /** Does at once what the interval does, and waits for that. */
  void saveChanged() {
    thread.await(this::periodicRound);
  }

  private void periodicRound() {
    round(
        caches,
        cache ->
            maxAge != null && cache.hasSnapshotOlderThan(maxAge.dividedBy(2)) && inUse.test(cache));
  }

  /** Saves even unchanged caches, as reads have changed their order and idle deadlines. */
  void saveAtShutdown() {
    thread.await(() -> round(caches, inUse));
  }

  /** Saves every cache, waits for that, and returns those that were saved. */
  Set<PersistentCache> saveAll() {
    Set<PersistentCache> saved = new HashSet<>();
    thread.await(() -> saved.addAll(round(caches, cache -> true)));
    return saved;
  }

  private List<PersistentCache> round(
      Collection<PersistentCache> candidates, Predicate<PersistentCache> evenIfUnchanged) {
    List<PersistentCache> members = candidates.stream().filter(inService).toList();
    List<PersistentCache> saved = new ArrayList<>();
    Survey survey;
    try {
      directory.enterToSave();
      survey = watch.lookNow();
    } catch (IOException | RuntimeException | Error e) {
      members.forEach(cache -> cache.report().saveFailed(e));
      return saved;
    }
    members.forEach(PersistentCache::repairLog);
    if (!directory.isSaver()) {
      return saved;
    }
    directory.tidy(survey);
    LogReaders readers = survey.logReaders();
    RenamePatience patience = new RenamePatience();
    for (PersistentCache cache : members) {
      if ((evenIfUnchanged.test(cache) || cache.needsSaving(readers)) && cache.save(patience)) {
        saved.add(cache);
      }
    }
    if (!saved.isEmpty()) {
      directory.sync();
      LogReaders readersNow = findLogReaders();
      saved.forEach(cache -> cache.deleteCoveredLogs(readersNow));
    }
    return saved;
  }

  private LogReaders findLogReaders() {
    try {
      return directory.survey().logReaders();
    } catch (IOException | RuntimeException | Error reportedByTheNextLook) {
      return LogReaders.LATE;
    }
  }

  /** Waits for a running round. */
  @Override
  public void close() {
    thread.close();
  }
}
