package dev.larder;

import java.time.Duration;

/**
 * A cache's counters since it was built, at one moment. Only Larder implements this interface, and
 * later releases may add methods to it.
 */
public interface Stats {

  /** Returns the reads that were answered from the cache. */
  long hits();

  /** Returns the reads that were not. */
  long misses();

  /** Returns the share of reads that were hits, or 0 before the first read. */
  default double hitRatio() {
    long reads = hits() + misses();
    return reads == 0 ? 0 : (double) hits() / reads;
  }

  /** Returns the hits that got an expired value, as a stale setting allows. */
  long staleHits();

  /** Returns the values stored, by writes and by loads. */
  long puts();

  /** Returns the loads that gave a result. */
  long loads();

  /** Returns the loads that failed. */
  long loadFailures();

  /** Returns the times that an expired value stood in for a failed or overdue load. */
  long staleOnError();

  /** Returns the times that a caller stopped waiting for a load. */
  default long loadTimeouts() {
    return 0;
  }

  /** Returns those of the {@link #loads} that refreshed an entry in the background. */
  default long refreshes() {
    return 0;
  }

  /** Returns those of the {@link #loadFailures} that were refreshes. */
  default long refreshFailures() {
    return 0;
  }

  /** Returns the refreshes that were due and found no thread. */
  default long skippedRefreshes() {
    return 0;
  }

  /** Returns the time spent in loads, failed ones included. */
  Duration loadTime();

  /** Returns the entries that left, or were refused, for this cause. */
  long removals(RemovalCause cause);

  /** Returns the entries that the cache dropped on its own: for size, age or by the evicter. */
  default long evictions() {
    return removals(RemovalCause.SIZE)
        + removals(RemovalCause.EXPIRED)
        + removals(RemovalCause.RELEASED);
  }

  /** Returns the hits that the policy never heard of because threads collided. */
  long skippedPromotions();

  /** Returns the failures of weighers, expiries, hooks, evicters and closed values. */
  long callbackFailures();

  /** Returns the number of values that are leased now, those that have left the cache included. */
  long leasedEntries();

  /** Returns their weight, which does not count toward the bound. */
  long leasedWeight();
}
