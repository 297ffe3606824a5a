package dev.larder.internal;

import dev.larder.RemovalCause;
import dev.larder.Stats;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** A cache's running statistics. The plain fields are guarded by the lock. */
final class Counters {
  final Readers readers = new Readers();
  final LongAdder misses = new LongAdder();
  final LongAdder callbackFailures = new LongAdder();

  long staleHits;
  long puts;
  long loads;
  long loadFailures;
  long staleOnError;
  long loadNanos;

  private final long[] removals = new long[RemovalCause.values().length];
  private long skippedPromotions;

  @SuppressWarnings("EnumOrdinal")
  void removed(RemovalCause cause) {
    removals[cause.ordinal()]++;
  }

  /**
   * Returns the counts. A hit is logged before it is counted, so one that was counted before a
   * replay, and was not replayed, is lost for good.
   */
  @SuppressWarnings("EnumOrdinal")
  Stats snapshot(long hitsBeforeReplay, long replayedHits, long leasedEntries, long leasedWeight) {
    skippedPromotions = Math.max(skippedPromotions, hitsBeforeReplay - replayedHits);
    Map<RemovalCause, Long> byCause = new EnumMap<>(RemovalCause.class);
    for (RemovalCause cause : RemovalCause.values()) {
      byCause.put(cause, removals[cause.ordinal()]);
    }
    return new Counts(
        hitsBeforeReplay,
        misses.sum(),
        staleHits,
        puts,
        loads,
        loadFailures,
        staleOnError,
        Duration.ofNanos(loadNanos),
        byCause,
        skippedPromotions,
        callbackFailures.sum(),
        leasedEntries,
        leasedWeight);
  }

  private record Counts(
      long hits,
      long misses,
      long staleHits,
      long puts,
      long loads,
      long loadFailures,
      long staleOnError,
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
