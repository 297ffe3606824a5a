package dev.larder.spring.internal.snapshot;

import java.io.IOException;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Gives this process's heartbeat, and lets each cache follow the other processes. It has a thread
 * of its own, so that a long save holds up neither.
 *
 * <p>A process that is alone lists the directory only after that has changed, so its cost does not
 * depend on the number of caches.
 */
final class DirectoryWatch implements AutoCloseable {
  /** Some volumes keep times to two seconds, so a later change may bear the same time. */
  private static final Duration TIME_RESOLUTION = Duration.ofSeconds(3);

  private final SnapshotDirectory directory;
  private final Host host;
  private final DirectoryReport report;
  private final Collection<PersistentCache> caches;
  private final BackgroundThread thread;
  private final AtomicBoolean lookWanted = new AtomicBoolean();

  // Only the watching thread uses these.
  private boolean shared;
  private @Nullable FileTime modified;
  private long modifiedSeenAt;
  private boolean settled;

  /** Watches for the caches that the live collection holds at any time. */
  DirectoryWatch(
      SnapshotDirectory directory,
      Host host,
      DirectoryReport report,
      Collection<PersistentCache> caches) {
    this.directory = directory;
    this.host = host;
    this.report = report;
    this.caches = caches;
    thread = new BackgroundThread("larder-snapshot-watch", host.watchInterval(), this::tick);
  }

  void start() {
    thread.start();
  }

  /** Has the next tick look in any case. A process may have come and gone during a restore. */
  void cacheAdded() {
    lookWanted.set(true);
  }

  /** Does at once what the interval does, and waits for that. */
  void tickNow() {
    thread.await(this::tick);
  }

  void betweenLooks(Runnable task) {
    thread.await(task);
  }

  private void tick() {
    try {
      beat();
      boolean asked = lookWanted.getAndSet(false);
      if (mayHaveChanged() || shared || asked) {
        look();
      }
    } catch (IOException | RuntimeException | Error e) {
      fail(e);
    }
  }

  /** A disk that refuses the heartbeat may still be read. */
  private void beat() {
    try {
      if (shared) {
        directory.announce();
      }
      directory.beat();
    } catch (IOException e) {
      report.heartbeatFailed(e);
    }
  }

  private boolean mayHaveChanged() throws IOException {
    BasicFileAttributes attributes = host.volume().attributes(directory.path());
    FileTime time = attributes == null ? null : attributes.lastModifiedTime();
    if (!Objects.equals(time, modified)) {
      modified = time;
      modifiedSeenAt = host.nanoTime();
      settled = false;
    } else if (settled) {
      return false;
    }
    settled = host.hasPassed(TIME_RESOLUTION, modifiedSeenAt);
    return true;
  }

  /** Has every cache catch up with the other processes, and returns what it saw. */
  Survey lookNow() throws IOException {
    AtomicReference<@Nullable Survey> survey = new AtomicReference<>();
    thread.await(
        () -> {
          try {
            survey.set(look());
          } catch (IOException | RuntimeException | Error e) {
            fail(e);
          }
        });
    Survey seen = survey.get();
    if (seen == null) {
      throw new IOException("The directory cannot be watched");
    }
    return seen;
  }

  private Survey look() throws IOException {
    Survey survey = directory.survey();
    shared = survey.isShared();
    for (PersistentCache cache : caches) {
      cache.keepUp(survey);
    }
    report.watched();
    return survey;
  }

  private void fail(Throwable cause) {
    settled = false;
    if (directory.wasShared()) {
      caches.forEach(PersistentCache::loseTrack);
    }
    report.watchFailed(cause);
  }

  @Override
  public void close() {
    thread.close();
  }
}
