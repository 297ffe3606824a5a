package dev.larder.internal.read;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.support.Clock;

/**
 * Passes the sampled part of the traffic to the observer. Needs the lock.
 *
 * <p>What the observer makes of it is only advice, so a call that finds no memory is dropped rather
 * than allowed to fail the read or write that it tells of.
 */
public final class Sampler {
  private static final long UNREAD = -1;
  private static final int NO_KEYS = -1;

  private final TrafficObserver observer;
  private final Stretches stretches;
  private final Clock clock;
  private final long timeToIdle;
  private long batchTime = UNREAD;

  // What readers compare a rank with. They may see an old value, as a replay checks each again.
  private int missThreshold;
  private int hitThreshold;

  public Sampler(
      TrafficObserver observer, Readers readers, ReadLog log, Clock clock, long timeToIdle) {
    this.observer = observer;
    stretches = new Stretches(readers, log);
    this.clock = clock;
    this.timeToIdle = timeToIdle;
    followThreshold();
  }

  /** Hears of a value on its way in. A put is a change; a fill or a restore is not. */
  public void written(Offer<?, ?> offer, boolean change) {
    Entry<?, ?> entry = offer.entry();
    int rank = TrafficObserver.rank(entry.hash());
    if (offer.failure() != null) {
      removed(entry.hash());
    } else if (rank <= observer.threshold()) {
      long deadline = Math.max(0, entry.deadline());
      try {
        observer.written(rank, offer.weight(), offer.now(), deadline, timeToIdle, change);
      } catch (OutOfMemoryError dropped) {
        // See the class comment.
      }
    }
  }

  public void removed(int hash) {
    int rank = TrafficObserver.rank(hash);
    if (rank <= observer.threshold()) {
      observer.removed(rank);
    }
  }

  public void cleared() {
    observer.cleared();
    followThreshold();
  }

  public void resized(long maxWeight) {
    observer.resized(maxWeight);
    followThreshold();
  }

  /** Hears that this many reads have been replayed. */
  public void replayed(int reads, long size) {
    if (batchTime != UNREAD) {
      batchTime = UNREAD;
    }
    if (observer != TrafficObserver.NONE && stretches.advance(reads, size)) {
      stretches.report(observer, size);
    }
    followThreshold();
  }

  /** As {@link #progress}, unless that would cut a pause short. */
  public void tick(long size) {
    if (stretches.tick()) {
      progress(size);
    }
  }

  /** Reports the totals. Call it just after a replay. */
  public void progress(long size) {
    stretches.report(observer, size);
    followThreshold();
  }

  /** Tells a reader whether to log a hit that the order does not need. It takes no lock. */
  boolean wantsHit(int hash) {
    return hitThreshold != NO_KEYS && TrafficObserver.rank(hash) <= hitThreshold;
  }

  /** As {@link #wantsHit}. */
  boolean wantsMiss(int hash) {
    return TrafficObserver.rank(hash) <= missThreshold;
  }

  /** Hears of a logged read. The reads of one replay share one look at the clock. */
  void read(int hash, boolean hit) {
    int rank = TrafficObserver.rank(hash);
    if (rank <= observer.threshold()) {
      if (batchTime == UNREAD) {
        batchTime = clock.now();
      }
      try {
        observer.read(rank, hit, batchTime);
      } catch (OutOfMemoryError dropped) {
        // See the class comment.
      }
    }
  }

  /** Writes only what has changed, so that the readers keep these fields in their caches. */
  private void followThreshold() {
    int threshold = observer.threshold();
    int ofHits = stretches.isPaused() ? NO_KEYS : threshold;
    if (missThreshold != threshold || hitThreshold != ofHits) {
      missThreshold = threshold;
      hitThreshold = ofHits;
    }
  }
}
