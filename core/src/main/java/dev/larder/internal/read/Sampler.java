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
  private static final int READS_PER_PROGRESS = 4096;

  private final TrafficObserver observer;
  private final Readers readers;
  private final Clock clock;
  private final long timeToIdle;
  private int threshold = -1;
  private long batchTime = UNREAD;
  private long reads;
  private long readsAtProgress;

  public Sampler(TrafficObserver observer, Readers readers, Clock clock, long timeToIdle) {
    this.observer = observer;
    this.readers = readers;
    this.clock = clock;
    this.timeToIdle = timeToIdle;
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
  }

  public void resized(long maxWeight) {
    observer.resized(maxWeight);
  }

  public boolean wantsProgress() {
    return reads - readsAtProgress >= READS_PER_PROGRESS;
  }

  /** Reports the totals, which line up with the sample only just after a replay. */
  public void progress(long size) {
    readsAtProgress = reads;
    long hits = readers.hits();
    long misses = readers.misses();
    observer.progress(hits, misses, Math.max(0, hits + misses - reads), size);
  }

  /** Starts a batch of reads, which share one look at the clock. */
  void beginBatch() {
    threshold = observer.threshold();
    batchTime = UNREAD;
  }

  void read(int hash, boolean hit) {
    int rank = TrafficObserver.rank(hash);
    if (rank <= threshold) {
      if (batchTime == UNREAD) {
        batchTime = clock.now();
      }
      try {
        observer.read(rank, hit, batchTime);
      } catch (OutOfMemoryError dropped) {
        // See the class comment.
      }
      threshold = observer.threshold();
    }
  }

  void endBatch(int size) {
    reads += size;
  }
}
