package dev.larder.internal.store;

import dev.larder.Stats;
import dev.larder.internal.read.ReadLog;
import dev.larder.internal.read.Readers;
import dev.larder.internal.support.FailureLog;

/** Gathers a cache's {@link Stats} from the pieces that count. */
public final class Statistics {
  private final Locking locking;
  private final Readers readers;
  private final ReadLog reads;
  private final Counters counters;
  private final Pins<?, ?> pins;
  private final FailureLog log;

  /** Guarded by the lock. */
  private long skippedPromotions;

  public Statistics(
      Locking locking,
      Readers readers,
      ReadLog reads,
      Counters counters,
      Pins<?, ?> pins,
      FailureLog log) {
    this.locking = locking;
    this.readers = readers;
    this.reads = reads;
    this.counters = counters;
    this.pins = pins;
    this.log = log;
  }

  public Stats now() {
    // A hit is logged before it is counted, and taking the lock replays the log. So a hit that is
    // counted by now and has not been replayed by then was skipped.
    long hits = readers.hits();
    return locking.call(
        () -> {
          skippedPromotions = Math.max(skippedPromotions, reads.skippedOf(hits));
          return counters.toStats(hits, readers.misses(), skippedPromotions, log.failures(), pins);
        });
  }
}
