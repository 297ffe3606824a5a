package dev.larder.internal.advice;

import dev.larder.internal.read.TrafficObserver;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the hits that an LRU cache would have at every size up to a whole memory budget, so
 * that a working set is seen however far it lies beyond the cache's share. It stands in for {@link
 * SizeAdvisor}, which looks at five sizes around a bound that stays put.
 *
 * <p>Each sampled read of a known key counts in the {@link Reuses} at the key's depth in the {@link
 * ReuseStack}. {@link #curveAround} and {@link #reuses} may be called on any thread. The rest runs
 * under the cache's lock.
 */
public final class DemandAdvisor implements TrafficObserver {

  /** The watched cache. */
  public interface Subject {
    /** Returns the most that it may weigh just now. */
    long share();

    /** Returns the precision of the {@link ReuseStack} whose memory it can afford. */
    int precision();

    /** Hears that it has been read, with this many hits. */
    void wasRead(long hits);
  }

  /** What is added to an estimated depth, in standard errors. */
  private static final double MARGIN = 1.5;

  private static final double MAX_MARGIN = 0.15;

  /** The part of the horizon beyond which a margin would hide a working set that just fits. */
  private static final double WITHIN_REACH = 0.95;

  /** One batch in which nearly every read collided must not multiply the next. */
  private static final double MAX_UNSEEN = 16;

  /** How many reuses between two reports of progress are worth counting. */
  private static final int COUNTS_PER_BATCH = 128;

  private static final int MAX_STRIDE = 32;
  private static final long NEVER = Long.MAX_VALUE;

  private final Subject subject;
  private final long horizon;
  private final Reuses reuses = new Reuses();

  /** Null before the second key, since an application can have thousands of caches with one. */
  private @Nullable ReuseStack stack;

  private int threshold = Integer.MAX_VALUE;
  private double margin;

  /** How many reads a reported one stands for, as threads that collide leave some unreported. */
  private double unseen = 1;

  /**
   * A power of two. Measuring a depth costs more than the rest of a read, so a busy cache skips.
   */
  private int stride = 1;

  private int reusesInBatch;
  private int dice;

  // Of the latest write, which stands in for that of a key that is in the cache and not the sample.
  private int latestRank = -1;
  private long latestWeight;
  private long latestDeadline = NEVER;
  private long timeToIdle = NEVER;
  private long latestTime;

  // The cache's totals at the last progress.
  private long hits;
  private long misses;
  private long skipped;

  /** Watches for sizes up to the horizon. */
  public DemandAdvisor(Subject subject, long horizon) {
    this.subject = subject;
    this.horizon = horizon;
  }

  public Reuses reuses() {
    return reuses;
  }

  /** Returns the curve around the cache's share, which the caller has just read. */
  public Curve curveAround(long share) {
    return reuses.curve(share);
  }

  /** Gives back the memory that the cache, having shrunk, can no longer afford. */
  public void shrink() {
    try {
      stack = stack == null ? null : stack.shrunkTo(subject.precision(), latestTime);
    } catch (OutOfMemoryError e) {
      // The larger one serves as well.
    }
  }

  @Override
  public int threshold() {
    return threshold;
  }

  @Override
  public void read(int rank, boolean hit, long now) {
    if (stack == null) {
      if (rank == latestRank && (hit || now < latestDeadline)) {
        reuses.add(latestWeight, unseen, hit);
      }
      return;
    }
    stack.makeRoom(now);
    int slot = stack.find(rank);
    if (slot == SampledKeys.NONE) {
      if (hit) {
        stack.put(rank, latestWeight, now, latestDeadline, idleDeadline(now), true);
      }
    } else if (hit || !stack.isExpired(slot, now)) {
      if (isToBeCounted()) {
        count(stack.depth(slot), stack.scale(slot), hit);
      }
      stack.use(slot, idleDeadline(now));
    }
  }

  /** Picks one reuse in a stride, by a rule that does not fall in step with a loop. */
  private boolean isToBeCounted() {
    reusesInBatch++;
    dice = dice * 1_664_525 + 1_013_904_223;
    return ((dice >>> 16) & (stride - 1)) == 0;
  }

  private void count(long depth, float scale, boolean hit) {
    long size = scale > 1 ? corrected(depth, hit) : depth;
    if (size <= horizon) {
      reuses.add(size, scale * unseen * stride, hit);
    }
  }

  /**
   * A loop hits only if all of it fits, so an estimated depth had better be too large than too
   * small. Close to the present share the real outcome decides: a hit may need all of the share,
   * and a miss needs more.
   */
  private long corrected(long depth, boolean hit) {
    long share = subject.share();
    long size = depth + (long) (margin * (double) depth);
    if (Math.abs((double) (size - share)) <= 2 * margin * (double) share) {
      if (hit) {
        return share;
      }
      size = Math.max(size, share + (long) (margin * (double) share));
    }
    return Math.min(size, Math.max(depth, (long) (WITHIN_REACH * (double) horizon)));
  }

  @Override
  public void written(
      int rank, long weight, long now, long deadline, long timeToIdle, boolean change) {
    if (weight > horizon) {
      removed(rank);
      return;
    }
    this.timeToIdle = timeToIdle;
    if (stack == null && latestRank != -1 && latestRank != rank) {
      stack = newStack();
    }
    if (stack != null) {
      stack.makeRoom(now);
      stack.put(rank, weight, now, deadline, idleDeadline(now), change);
    }
    latestRank = rank;
    latestWeight = weight;
    latestDeadline = deadline;
    latestTime = now;
  }

  @Override
  public void removed(int rank) {
    if (stack != null) {
      stack.remove(rank);
    } else if (rank == latestRank) {
      latestRank = -1;
    }
  }

  @Override
  public void cleared() {
    stack = null;
    latestRank = -1;
    threshold = Integer.MAX_VALUE;
  }

  @Override
  public void progress(long hits, long misses, long skipped, long size) {
    long newHits = hits - this.hits;
    long requests = newHits + misses - this.misses;
    if (requests > 0) {
      long reported = Math.max(1, requests - (skipped - this.skipped));
      unseen = Math.max(1, Math.min(MAX_UNSEEN, (double) requests / reported));
      stride = Math.min(MAX_STRIDE, Integer.highestOneBit(1 + reusesInBatch / COUNTS_PER_BATCH));
      reusesInBatch = 0;
      reuses.addTotals(requests, newHits);
      subject.wasRead(newHits);
      this.hits = hits;
      this.misses = misses;
      this.skipped = skipped;
    }
    if (stack != null) {
      aim(stack, size);
    }
  }

  private ReuseStack newStack() {
    ReuseStack made = new ReuseStack(horizon + (long) (MAX_MARGIN * (double) horizon));
    aim(made, 1);
    made.makeRoom(latestTime);
    made.put(latestRank, latestWeight, latestTime, latestDeadline, idleDeadline(latestTime), true);
    return made;
  }

  private void aim(ReuseStack stack, long entries) {
    int precision = subject.precision();
    margin = Math.min(MAX_MARGIN, MARGIN / Math.sqrt(precision));
    stack.aim(precision, entries, latestTime);
    threshold = stack.threshold();
  }

  private long idleDeadline(long now) {
    return SampledDeadlines.after(now, timeToIdle);
  }
}
