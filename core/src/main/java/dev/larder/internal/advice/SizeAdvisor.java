package dev.larder.internal.advice;

import dev.larder.Policy;
import dev.larder.internal.read.TrafficObserver;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the hit ratio that an LRU cache would have at 1/4, 1/2, 1, 2 and 4 times a bound.
 *
 * <p>Keys are sampled by hash, as in SHARDS (Waldspurger and others, FAST 2015): all of them at
 * first, and a smaller share whenever the memory is full. Their requests drive the {@link
 * Miniatures}.
 *
 * <p>A sample's own hit ratio is a poor estimate, because a few hot keys make most of the requests
 * and it is luck whether they are in it. So the estimate starts from the cache's real hits, which
 * are counted exactly, and takes from the sample only the <em>difference</em>: the reads that would
 * have gone the other way at each size, scaled up by the share. A key that hits at every size, or
 * at none, then has no say however hot it is.
 *
 * <p>{@link #curve} may be called on any thread. The rest runs under the cache's lock.
 */
public final class SizeAdvisor implements TrafficObserver {

  private static final int HALF_LIFE_PER_ENTRY = 100;

  /** So that a nearly empty cache's curve is not that of its last few requests. */
  private static final int MIN_HALF_LIFE = 1_000;

  private static final int READS_NEEDED_OF_ALL_KEYS = 100;
  private static final int READS_NEEDED_OF_A_SAMPLE = 1_000;

  private static final int ALL_KEYS = Integer.MAX_VALUE;
  private static final int NO_KEYS = -1;

  /** Serves until there are miniatures, and stays all zero. */
  private static final double[] NONE_LOST = new double[Sizes.COUNT];

  private record Write(int rank, long weight, long now, long deadline, long timeToIdle) {}

  private final boolean isLru;
  private final Tally tally = new Tally();

  /**
   * Null while there is at most one key and it fits every size, so that all sizes hit as the cache
   * does. An application can have thousands of such caches.
   */
  private @Nullable Miniatures miniatures;

  private @Nullable Write onlyKey;

  private long bound;
  private int threshold = NO_KEYS;

  // Since the last progress: the hits that each size has gained and lost, scaled up.
  private final double[] gained = new double[Sizes.COUNT];
  private double[] lost = NONE_LOST;
  private long sampledReads;

  // The cache's totals at the last progress.
  private long hits;
  private long misses;
  private long skipped;

  // Since the share was last reviewed.
  private long requestsSinceReview;
  private int mostKeys;

  /** Watches a cache with this bound, or -1 for none, and this policy. */
  public SizeAdvisor(long maxWeight, Policy policy) {
    isLru = policy == Policy.LRU;
    resized(maxWeight);
  }

  /** Returns the curve as of the cache's last tick or {@code maintain()}. */
  public Curve curve() {
    return tally.curve();
  }

  @Override
  public int threshold() {
    return threshold;
  }

  @Override
  public void read(int rank, boolean hit, long now) {
    if (miniatures == null) {
      sampledReads++;
      return;
    }
    if (!makeRoom(miniatures, rank)) {
      return;
    }
    sampledReads++;
    int differing = miniatures.read(rank, hit, now) ^ (hit ? Sizes.ALL : 0);
    for (; differing != 0; differing &= differing - 1) {
      (hit ? lost : gained)[Integer.numberOfTrailingZeros(differing)] += 1 / share();
    }
  }

  @Override
  public void written(
      int rank, long weight, long now, long deadline, long timeToIdle, boolean change) {
    if (miniatures == null) {
      if ((onlyKey == null || onlyKey.rank == rank) && weight <= Sizes.bound(bound, 0)) {
        onlyKey = new Write(rank, weight, now, deadline, timeToIdle);
        return;
      }
      miniatures = newMiniatures();
      onlyKey = null;
    }
    if (makeRoom(miniatures, rank)) {
      miniatures.write(rank, weight, now, deadline, timeToIdle, change);
      mostKeys = Math.max(mostKeys, miniatures.count());
    }
  }

  @Override
  public void removed(int rank) {
    if (miniatures != null) {
      miniatures.remove(rank);
    } else if (onlyKey != null && onlyKey.rank == rank) {
      onlyKey = null;
    }
  }

  @Override
  public void cleared() {
    onlyKey = null;
    if (miniatures != null) {
      miniatures.clear();
    }
  }

  @Override
  public void resized(long maxWeight) {
    bound = maxWeight;
    if (bound <= 0) {
      sampleAfresh(NO_KEYS);
    } else if (threshold == NO_KEYS) {
      sampleAfresh(ALL_KEYS);
    } else if (miniatures != null) {
      miniatures.scale(bound, share());
      mostKeys = miniatures.count();
      reviewShare();
    }
    startBatch();
    tally.restart(bound, readsNeeded());
  }

  @Override
  public void progress(long hits, long misses, long skipped, long size) {
    long newHits = hits - this.hits;
    long requests = newHits + misses - this.misses;
    if (requests <= 0) {
      return;
    }
    // Reads skipped in collisions are taken to lose hits as the others do, but to gain none.
    long reported = Math.max(1, requests - (skipped - this.skipped));
    double unseen = Math.max(1, (double) requests / reported);
    // In place, since this must not allocate.
    double[] estimate = gained;
    for (int i = 0; i < Sizes.COUNT; i++) {
      estimate[i] += newHits - lost[i] * unseen;
    }
    if (isLru) {
      // Known exactly, while a sample could be far out if the traffic only just fits.
      estimate[Sizes.PRESENT] = (double) newHits;
    }
    double halfLife = Math.max(MIN_HALF_LIFE, (double) HALF_LIFE_PER_ENTRY * size);
    tally.add(requests, estimate, halfLife);
    tally.sampled(sampledReads, readsNeeded());
    startBatch();
    this.hits = hits;
    this.misses = misses;
    this.skipped = skipped;
    requestsSinceReview += requests;
    if (requestsSinceReview >= halfLife) {
      reviewShare();
    }
  }

  private Miniatures newMiniatures() {
    lost = new double[Sizes.COUNT];
    Miniatures made = new Miniatures();
    made.scale(bound, share());
    Write first = onlyKey;
    if (first != null) {
      made.write(first.rank, first.weight, first.now, first.deadline, first.timeToIdle, true);
    }
    return made;
  }

  private void startBatch() {
    Arrays.fill(gained, 0);
    if (miniatures != null) {
      Arrays.fill(lost, 0);
    }
    sampledReads = 0;
  }

  private double share() {
    return (threshold + 1.0) / (ALL_KEYS + 1.0);
  }

  private int readsNeeded() {
    return threshold == ALL_KEYS ? READS_NEEDED_OF_ALL_KEYS : READS_NEEDED_OF_A_SAMPLE;
  }

  /** Narrows the sample until another key fits, and tells whether this one is still in it. */
  private boolean makeRoom(Miniatures miniatures, int rank) {
    while (miniatures.isFull()) {
      threshold -= threshold / 8;
      miniatures.retain(threshold);
      miniatures.scale(bound, share());
    }
    return rank <= threshold;
  }

  /** Widens a sample that has become thin: the bound shrank, entries grew or a scan has passed. */
  private void reviewShare() {
    if (threshold != ALL_KEYS && threshold != NO_KEYS && mostKeys < Miniatures.MAX_SLOTS / 8) {
      long wider = (threshold + 1L) * (Miniatures.MAX_SLOTS / 2) / Math.max(1, mostKeys);
      sampleAfresh((int) Math.min(ALL_KEYS, wider));
    }
    requestsSinceReview = 0;
    mostKeys = miniatures == null ? 0 : miniatures.count();
  }

  private void sampleAfresh(int threshold) {
    this.threshold = threshold;
    if (miniatures != null) {
      miniatures.clear();
      miniatures.scale(bound, share());
    }
  }
}
