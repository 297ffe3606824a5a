package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.Stats;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;

/** What a cache counts besides hits and misses. Most of it needs the lock. */
public final class Counters {
  private static final RemovalCause[] CAUSES = RemovalCause.values();

  // Guarded by this object's monitor, since a load is counted outside the lock.
  private long loads;
  private long loadFailures;
  private long loadNanos;
  private long refreshes;
  private long refreshFailures;
  private long skippedRefreshes;

  private final long[] removals = new long[CAUSES.length];
  private long puts;
  private long staleHits;
  private long staleOnError;
  private long timeouts;

  public synchronized void countLoad(long nanos, boolean succeeded, boolean refresh) {
    loadNanos += nanos;
    if (succeeded) {
      loads++;
      refreshes += refresh ? 1 : 0;
    } else {
      loadFailures++;
      refreshFailures += refresh ? 1 : 0;
    }
  }

  public synchronized void countSkippedRefresh() {
    skippedRefreshes++;
  }

  public void countTimeout() {
    timeouts++;
  }

  public void countStaleHit() {
    staleHits++;
  }

  public void countStaleOnError() {
    staleOnError++;
  }

  void countPut() {
    puts++;
  }

  @SuppressWarnings("EnumOrdinal")
  void countRemoval(RemovalCause cause) {
    removals[cause.ordinal()]++;
  }

  /** Returns these counts together with those that other pieces keep. */
  synchronized Stats toStats(long hits, long misses, long skipped, long failures, Pins<?, ?> pins) {
    Map<RemovalCause, Long> byCause = new EnumMap<>(RemovalCause.class);
    for (int i = 0; i < CAUSES.length; i++) {
      byCause.put(CAUSES[i], removals[i]);
    }
    return new StatsNow(
        hits,
        misses,
        staleHits,
        puts,
        loads,
        loadFailures,
        staleOnError,
        timeouts,
        refreshes,
        refreshFailures,
        skippedRefreshes,
        Duration.ofNanos(loadNanos),
        byCause,
        skipped,
        failures,
        pins.count(),
        pins.weight());
  }

  private record StatsNow(
      long hits,
      long misses,
      long staleHits,
      long puts,
      long loads,
      long loadFailures,
      long staleOnError,
      long loadTimeouts,
      long refreshes,
      long refreshFailures,
      long skippedRefreshes,
      Duration loadTime,
      Map<RemovalCause, Long> removals,
      long skippedPromotions,
      long callbackFailures,
      long leasedEntries,
      long leasedWeight)
      implements Stats {

    @Override
    public long removals(RemovalCause cause) {
      return removals.getOrDefault(cause, 0L);
    }
  }
}
