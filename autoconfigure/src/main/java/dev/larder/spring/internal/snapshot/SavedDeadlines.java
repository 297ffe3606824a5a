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
    return Duration.ofMillis(deadline).minusMillis(Math.max(clock.millis(), savedAt));
  }

  static long deadline(long now, @Nullable Duration left) {
    return left == null ? NEVER : now + millis(left);
  }

  /** Saturates at millions of years, far enough from the limits for deadlines not to overflow. */
  static long millis(Duration duration) {
    long limit = 1L << 59;
    return Math.max(-limit, Math.min(limit, TimeUnit.MILLISECONDS.convert(duration)));
  }
}
