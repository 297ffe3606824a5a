package dev.larder.spring.internal.snapshot;

import static dev.larder.snapshot.SnapshotEntry.NEVER;

import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.spring.internal.settings.CacheSettings;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Turns one snapshot's deadlines, which are times of day, into the time that is left. */
final class SavedDeadlines {
  /** How far the clock of the machine that saved may be ahead of ours. */
  private static final long TOLERANCE_MILLIS = 1000;

  /** Millions of years, and far enough from a long's limits for deadlines not to overflow. */
  private static final long LIMIT_MILLIS = 1L << 59;

  private final Clock clock;
  private final long savedAt;
  private final boolean fromTheFuture;
  private final long latestTtlDeadline;
  private final long latestIdleDeadline;

  SavedDeadlines(SnapshotHeader header, CacheSettings settings, Clock clock) {
    this.clock = clock;
    savedAt = header.savedAt().toEpochMilli();
    fromTheFuture = savedAt - clock.millis() > TOLERANCE_MILLIS;
    latestTtlDeadline = deadline(savedAt, shortenedTtl(settings.ttl(), Headers.ttl(header)));
    latestIdleDeadline = deadline(savedAt, settings.timeToIdle());
  }

  /** An unchanged TTL caps nothing, since an entry may have been given a longer one of its own. */
  private static @Nullable Duration shortenedTtl(@Nullable Duration ttl, @Nullable Duration saved) {
    return ttl != null && saved != null && saved.toMillis() <= millis(ttl) ? null : ttl;
  }

  /** Once the clock was set back, the downtime is unknown, and any deadline may have passed. */
  boolean areUnknownFor(SnapshotEntry entry) {
    return fromTheFuture && (ttlLeft(entry) != null || idleLeft(entry) != null);
  }

  Duration sinceSave() {
    return Duration.ofMillis(Math.max(0, clock.millis() - savedAt));
  }

  @Nullable Duration ttlLeft(SnapshotEntry entry) {
    return timeLeft(Math.min(entry.ttlDeadline(), latestTtlDeadline));
  }

  @Nullable Duration idleLeft(SnapshotEntry entry) {
    return timeLeft(Math.min(entry.idleDeadline(), latestIdleDeadline));
  }

  /** A clock that is slightly behind the saver's counts as no downtime. */
  private @Nullable Duration timeLeft(long deadline) {
    if (deadline == NEVER) {
      return null;
    }
    long now = Math.max(clock.millis(), savedAt);
    // The limit keeps a deadline in the distant past from overflowing into the future.
    return Duration.ofMillis(Math.max(deadline, -LIMIT_MILLIS) - now);
  }

  static long deadline(long now, @Nullable Duration left) {
    return left == null ? NEVER : now + millis(left);
  }

  static long millis(Duration duration) {
    return Math.max(-LIMIT_MILLIS, Math.min(LIMIT_MILLIS, TimeUnit.MILLISECONDS.convert(duration)));
  }
}
