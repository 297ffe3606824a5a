package dev.larder.internal.advice;

import dev.larder.Policy;
import dev.larder.internal.read.TrafficObserver;
import java.util.Arrays;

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

  private final boolean isLru;
  private final Miniatures miniatures = new Miniatures();
  private final Tally tally = new Tally();

  private long bound;
  private int threshold = NO_KEYS;

  // Since the last progress: the hits that each size has gained and lost, scaled up.
  private final double[] gained = new double[Sizes.COUNT];
  private final double[] lost = new double[Sizes.COUNT];
  private final double[] estimate = new double[Sizes.COUNT];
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
    if (!makeRoom(rank)) {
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
    if (makeRoom(rank)) {
      miniatures.write(rank, weight, now, deadline, timeToIdle, change);
      mostKeys = Math.max(mostKeys, miniatures.count());
    }
  }

  @Override
  public void removed(int rank) {
    miniatures.remove(rank);
  }

  @Override
  public void cleared() {
    miniatures.clear();
  }

  @Override
  public void resized(long maxWeight) {
    bound = maxWeight;
    if (bound <= 0) {
      sampleAfresh(NO_KEYS);
    } else if (threshold == NO_KEYS) {
      sampleAfresh(ALL_KEYS);
    } else {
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
    for (int i = 0; i < Sizes.COUNT; i++) {
      estimate[i] = newHits + gained[i] - lost[i] * unseen;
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

  private void startBatch() {
    Arrays.fill(gained, 0);
    Arrays.fill(lost, 0);
    sampledReads = 0;
  }

  private double share() {
    return (threshold + 1.0) / (ALL_KEYS + 1.0);
  }

  private int readsNeeded() {
    return threshold == ALL_KEYS ? READS_NEEDED_OF_ALL_KEYS : READS_NEEDED_OF_A_SAMPLE;
  }

  /** Narrows the sample until another key fits, and tells whether this one is still in it. */
  private boolean makeRoom(int rank) {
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
    mostKeys = miniatures.count();
  }

  private void sampleAfresh(int threshold) {
    this.threshold = threshold;
    miniatures.clear();
    miniatures.scale(bound, share());
  }
}
