package dev.larder.internal;

import org.jspecify.annotations.Nullable;

/** Passes the sampled part of the traffic to the observer, if there is one. Needs the lock. */
final class Sampler {
  private static final long UNREAD = -1;
  private static final int READS_PER_PROGRESS = 4096;

  private final @Nullable TrafficObserver observer;
  private final Lifetimes lifetimes;
  private int threshold = -1;
  private long batchTime = UNREAD;
  private long reads;
  private long readsAtProgress;

  Sampler(@Nullable TrafficObserver observer, Lifetimes lifetimes) {
    this.observer = observer;
    this.lifetimes = lifetimes;
  }

  @Nullable TrafficObserver observer() {
    return observer;
  }

  /** Starts a batch of reads, which share one look at the clock. */
  void beginBatch() {
    if (observer != null) {
      threshold = observer.threshold();
      batchTime = UNREAD;
    }
  }

  void read(int hash, boolean hit) {
    int rank = TrafficObserver.rank(hash);
    if (rank <= threshold && observer != null) {
      if (batchTime == UNREAD) {
        batchTime = lifetimes.now();
      }
      observer.read(rank, hit, batchTime);
      threshold = observer.threshold();
    }
  }

  void endBatch(int size) {
    reads += size;
  }

  void written(Offer<?, ?> offer, boolean change) {
    Entry<?, ?> entry = offer.entry();
    int rank = TrafficObserver.rank(entry.hash);
    if (offer.failure() != null) {
      removed(entry.hash);
    } else if (observer != null && rank <= observer.threshold()) {
      long deadline = Math.max(0, entry.deadline);
      observer.written(rank, offer.weight(), offer.now(), deadline, lifetimes.timeToIdle(), change);
    }
  }

  void removed(int hash) {
    int rank = TrafficObserver.rank(hash);
    if (observer != null && rank <= observer.threshold()) {
      observer.removed(rank);
    }
  }

  void cleared() {
    if (observer != null) {
      observer.cleared();
    }
  }

  void resized(long maxWeight) {
    if (observer != null) {
      observer.resized(maxWeight);
    }
  }

  boolean wantsProgress() {
    return reads - readsAtProgress >= READS_PER_PROGRESS;
  }

  /** Reports the totals, which line up with the sample only just after a replay. */
  void progress(Counters counters, long size) {
    readsAtProgress = reads;
    if (observer != null) {
      long hits = counters.readers.hits();
      long misses = counters.misses.sum();
      observer.progress(hits, misses, Math.max(0, hits + misses - reads), size);
    }
  }
}
