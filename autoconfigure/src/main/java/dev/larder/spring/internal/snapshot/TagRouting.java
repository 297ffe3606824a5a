package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes an eviction by tag to the logs that no engine here would write it to: those of caches that
 * this process has not opened, or does not tag.
 *
 * <p>It lists the directory afresh each time, since another process may have opened a cache a
 * moment ago. A process makes a cache's log before that cache holds anything, so a cache without
 * files has nothing to evict.
 *
 * <p>The monitor makes the opening of a cache come wholly before or after an eviction. If it comes
 * before, the manager evicts from the new cache. If after, the restore reads the log.
 */
final class TagRouting implements AutoCloseable {
  private final SnapshotDirectory directory;
  private final DirectoryWatch watch;
  private final DirectoryReport report;
  private final BiFunction<String, String, UnopenedCache> unopenedCaches;

  // Both go by the stem of the files' names, which need not show the cache's name.
  private final Map<String, PersistentCache> open = new HashMap<>();
  private final Map<String, UnopenedCache> unopened = new HashMap<>();
  private boolean closed;

  private volatile boolean missedAnEviction;

  /** Takes what makes an {@link UnopenedCache} from its name and its stem. */
  TagRouting(
      SnapshotDirectory directory,
      DirectoryWatch watch,
      DirectoryReport report,
      BiFunction<String, String, UnopenedCache> unopenedCaches) {
    this.directory = directory;
    this.watch = watch;
    this.report = report;
    this.unopenedCaches = unopenedCaches;
  }

  /** Logs an eviction from the named caches, or with null from all. A failure is reported. */
  void evict(Tags tags, @Nullable Set<String> names) {
    DirectoryListing listing;
    try {
      listing = directory.list();
    } catch (NoSuchFileException nothingWasEverSaved) {
      return;
    } catch (IOException e) {
      report.watchFailed(e);
      missedAnEviction = true;
      return;
    }
    Map<String, String> targets = listing.cachesByStem();
    if (names != null) {
      Set<String> present = targets.keySet();
      targets = names.stream().collect(Collectors.toMap(CacheFiles::stem, name -> name));
      targets.keySet().retainAll(present);
    }
    targets.forEach((stem, name) -> evict(tags, name, stem, listing));
  }

  private void evict(Tags tags, String name, String stem, DirectoryListing listing) {
    if (!tryToEvict(tags, stem, listing, null)) {
      // Made outside the monitor, as that may create the application's beans.
      tryToEvict(tags, stem, listing, unopenedCaches.apply(name, stem));
    }
  }

  /** Returns false if the cache has no log here, and no spare was given to start one. */
  private synchronized boolean tryToEvict(
      Tags tags, String stem, DirectoryListing listing, @Nullable UnopenedCache spare) {
    PersistentCache cache = open.get(stem);
    if (cache != null) {
      if (!listing.logs(stem).stream().allMatch(directory::isOwn)) {
        cache.evictingTagsForOthers(tags);
      }
      return true;
    }
    if (spare != null && unopened.putIfAbsent(stem, spare) == null) {
      announce();
    }
    UnopenedCache other = unopened.get(stem);
    if (other != null) {
      other.evict(tags);
      if (closed) {
        SnapshotFeature.closeQuietly(other);
      }
    }
    return other != null;
  }

  /** Others would take the log of a process that they cannot see for a finished one. */
  private void announce() {
    if (!closed) {
      try {
        directory.announce();
        directory.beat();
        watch.start();
      } catch (IOException e) {
        report.heartbeatFailed(e);
      } catch (OutOfMemoryError noThreadsLeft) {
        report.threadsFailed(noThreadsLeft);
      }
    }
  }

  /** Has the cache start its log, and take over the one that was kept while it was not open. */
  synchronized void open(PersistentCache cache) throws IOException {
    String stem = CacheFiles.stem(cache.cache().name());
    open.put(stem, cache);
    UnopenedCache earlier = unopened.remove(stem);
    cache.startLog(earlier == null ? null : earlier.log());
  }

  /** Takes note that the cache was removed. Another process may go on serving it. */
  synchronized void forget(PersistentCache cache) {
    open.remove(CacheFiles.stem(cache.cache().name()), cache);
  }

  /** Tells whether a listing has failed, so that any snapshot not yet restored may be outdated. */
  boolean hasMissedAnEviction() {
    return missedAnEviction;
  }

  @Override
  public synchronized void close() {
    closed = true;
    unopened.values().forEach(SnapshotFeature::closeQuietly);
  }
}
