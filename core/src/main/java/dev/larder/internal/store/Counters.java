package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.Stats;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** What a cache counts besides hits and misses. The plain fields need the lock. */
public final class Counters {
  private static final RemovalCause[] CAUSES = RemovalCause.values();

  private final LongAdder loads = new LongAdder();
  private final LongAdder loadFailures = new LongAdder();
  private final LongAdder loadNanos = new LongAdder();
  private final LongAdder refreshes = new LongAdder();
  private final LongAdder refreshFailures = new LongAdder();
  private final AtomicLong skippedRefreshes = new AtomicLong();
  private final long[] removals = new long[CAUSES.length];
  private long puts;
  private long staleHits;
  private long staleOnError;
  private long timeouts;

  public void countLoad(long nanos, boolean succeeded, boolean refresh) {
    loadNanos.add(nanos);
    (succeeded ? loads : loadFailures).increment();
    if (refresh) {
      (succeeded ? refreshes : refreshFailures).increment();
    }
  }

  public void countSkippedRefresh() {
    skippedRefreshes.incrementAndGet();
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
  Stats toStats(long hits, long misses, long skipped, long failures, Pins<?, ?> pins) {
    Map<RemovalCause, Long> byCause = new EnumMap<>(RemovalCause.class);
    for (int i = 0; i < CAUSES.length; i++) {
      byCause.put(CAUSES[i], removals[i]);
    }
    return new StatsNow(
        hits,
        misses,
        staleHits,
        puts,
        loads.sum(),
        loadFailures.sum(),
        staleOnError,
        timeouts,
        refreshes.sum(),
        refreshFailures.sum(),
        skippedRefreshes.get(),
        Duration.ofNanos(loadNanos.sum()),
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
