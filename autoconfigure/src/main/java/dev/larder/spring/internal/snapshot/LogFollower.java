package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.snapshot.DirectoryListing.NumberedFile;
import dev.larder.spring.internal.snapshot.Peers.Peer;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the logs that other processes keep for one cache, and drops their keys and tags from it.
 *
 * <p>A growing log is read from where the last look ended. A finished one is read again in full,
 * since its writer may have left out a key that it had listed before. Release d95b9a6 does that
 * even while it is followed, so its logs are read in full at every look.
 *
 * <p>A log can be deleted unread: this process may be paused for longer than the {@linkplain
 * LogReaders#GRACE grace}, or the saver may be a release that gives none. A saver deletes logs only
 * after it has replaced the snapshot, and that reflects them. So if the snapshot is new and a log
 * may have been missed, the cache keeps only what the snapshot confirms.
 *
 * <p>The restoring thread calls {@link #readAll}, and after that only the watching thread reads.
 */
final class LogFollower {

  /** How far a log has been read. Its writer may be {@code finished} without being surely dead. */
  private record Bookmark(
      long length, long offset, boolean finished, boolean deletable, long readAt) {}

  /** Tells one snapshot file from its successor. A rename changes none of this. */
  private record FileVersion(@Nullable Object key, FileTime modified, long size) {}

  private final ManagedCache cache;
  private final CacheFiles files;
  private final SnapshotIo io;
  private final Host host;
  private final SnapshotReport report;

  /** Replaced as a whole, once the cache has dropped the keys. */
  private volatile Map<Path, Bookmark> bookmarks = Map.of();

  private volatile @Nullable FileVersion ownSnapshot;
  private volatile boolean inDoubt;
  private @Nullable FileVersion knownSnapshot;
  private long lastLook;

  LogFollower(
      ManagedCache cache, CacheFiles files, SnapshotIo io, Host host, SnapshotReport report) {
    this.cache = cache;
    this.files = files;
    this.io = io;
    this.host = host;
    this.report = report;
    this.lastLook = host.nanoTime();
  }

  /** Reads every log, for a restore that is about to open the snapshot. */
  ChangedKeys readAll(Survey survey) throws IOException {
    knownSnapshot = versionOf(files.snapshot());
    ChangedKeys changed = io.newChangedKeys();
    bookmarks = read(survey, Map.of(), changed);
    lastLook = survey.startedAt();
    return changed;
  }

  /** Drops the keys that others have changed since the last look, or if that fails every key. */
  void follow(Survey survey) {
    try {
      ChangedKeys changed = io.newChangedKeys();
      Map<Path, Bookmark> next = read(survey, bookmarks, changed);
      if (isLocal()) {
        if (changed.isEverything() || changed.tags().removeAllUnder(cache.tagScheme()) || inDoubt) {
          dropEverything();
        } else {
          drop(changed.keys());
          changed.tags().portions().forEach(cache.engine().changes()::discardTagged);
        }
        checkSnapshot();
      }
      bookmarks = next;
      lastLook = survey.startedAt();
      report.followed();
    } catch (IOException | RuntimeException | Error e) {
      dropEverything();
      report.followFailed(e);
    }
  }

  /**
   * Empties the cache, as any key may have changed. That may fail for lack of memory, and then the
   * cache misses until a later look has emptied it.
   */
  void dropEverything() {
    if (isLocal()) {
      inDoubt = true;
      cache.engine().changes().setServing(false);
      cache.engine().changes().discardAll();
      cache.engine().changes().setServing(true);
      inDoubt = false;
    }
  }

  /** A clustered cache hears of the others' changes through Redis. */
  private boolean isLocal() {
    return cache.settings().cluster() == ClusterMode.NONE;
  }

  private Map<Path, Bookmark> read(Survey survey, Map<Path, Bookmark> before, ChangedKeys changed)
      throws IOException {
    List<NumberedFile> logs = files.logsOfPeers(survey);
    Map<String, Long> newest = new HashMap<>();
    logs.forEach(log -> newest.merge(log.process(), log.number(), Math::max));
    Map<Path, Bookmark> after = new HashMap<>();
    for (NumberedFile log : logs) {
      BasicFileAttributes attributes = host.volume().attributes(log.path());
      if (attributes == null) {
        changed.missALog();
      } else if (attributes.isRegularFile()) {
        Peer writer = survey.writerOf(log);
        boolean superseded = log.number() < newest.getOrDefault(log.process(), 0L);
        boolean finished = superseded || !writer.isRunning();
        long length = attributes.size();
        Bookmark last = before.get(log.path());
        long offset = last == null ? 0 : last.offset;
        long readAt = last == null ? 0 : last.readAt;
        boolean mayHideChanges = !finished && writer.isFirstRelease();
        if (last == null
            || last.length != length
            || (finished && !last.finished)
            || mayHideChanges) {
          offset =
              changed.add(log.path(), finished || mayHideChanges ? 0 : offset, length, !finished);
          readAt = host.nanoTime();
        }
        boolean deletable = superseded || writer.hasEnded();
        after.put(log.path(), new Bookmark(length, offset, finished, deletable, readAt));
      }
    }
    return after;
  }

  private void checkSnapshot() throws IOException {
    FileVersion version = versionOf(files.snapshot());
    if (version != null && !version.equals(knownSnapshot) && !version.equals(ownSnapshot)) {
      try (SnapshotFile snapshot = io.open(files.snapshot())) {
        Duration pause = Duration.ofNanos(host.nanoTime() - lastLook);
        if (pause.compareTo(Headers.logGrace(snapshot.header())) >= 0) {
          keepOnlyWhatIsIn(snapshot);
        }
      } catch (IOException unreadableOrTooLarge) {
        dropEverything();
      }
    }
    knownSnapshot = version;
  }

  private void keepOnlyWhatIsIn(SnapshotFile snapshot) throws IOException {
    if (io.objection(cache, snapshot.header()) == null) {
      cache.engine().changes().voidLoads();
      drop(io.differences(cache, snapshot));
    } else {
      dropEverything();
    }
  }

  private void drop(Iterable<Object> keys) {
    keys.forEach(cache.engine().changes()::discard);
  }

  /** Takes note that this temporary file is about to be the snapshot, and needs no checking. */
  void expectOwnSnapshot(Path temporary) throws IOException {
    ownSnapshot = versionOf(temporary);
  }

  private @Nullable FileVersion versionOf(Path file) throws IOException {
    BasicFileAttributes found = host.volume().attributes(file);
    return found == null
        ? null
        : new FileVersion(found.fileKey(), found.lastModifiedTime(), found.size());
  }

  /** Returns the others' logs that a save which begins now makes needless. */
  List<FinishedLog> finishedLogs() {
    return bookmarks.entrySet().stream()
        .filter(log -> log.getValue().deletable)
        .map(log -> new FinishedLog(log.getKey(), log.getValue().length, log.getValue().readAt))
        .toList();
  }

  /** Tells whether the cache may hold old values that could not be dropped. */
  boolean isInDoubt() {
    return inDoubt;
  }
}
