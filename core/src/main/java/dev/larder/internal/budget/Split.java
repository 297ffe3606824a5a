package dev.larder.internal.budget;

import dev.larder.internal.advice.Reuses.Step;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Divides memory among caches so that it saves the most load time. It depends on its arguments
 * alone.
 *
 * <p>Each cache bids for the size at which its further bytes save the most <em>on average</em>, and
 * the best bid wins, over and over (the lookahead of Qureshi and Patt, 2006). Going by the average
 * carries a cache across a flat stretch to the cliff behind it. A cliff can still come too late,
 * when smaller bids have left no room for it, so the split is tried again with that bid granted
 * first, and the better of the two counts.
 */
final class Split {
  /** A hit in memory that a cache has already counts for this much, so noise moves nothing. */
  private static final double INCUMBENCY = 1.3;

  /** A cache's offer for the room up to one of its steps. */
  private record Bid(int cache, int step, long size, double saving, double perByte) {}

  private final List<Demand> demands;
  private final long[] sizes;

  /** By cache, the first step that it has not won. */
  private final int[] nextSteps;

  private long left;
  private double saving;

  /** The greatest saving that was not to be had because the room had gone to better bids. */
  private @Nullable Bid crowdedOut;

  private Split(long room, List<Demand> demands) {
    this.demands = demands;
    sizes = demands.stream().mapToLong(Demand::least).toArray();
    nextSteps = new int[sizes.length];
    left = room;
    for (int cache = 0; cache < sizes.length; cache++) {
      left -= sizes[cache];
      List<Step> steps = demands.get(cache).steps();
      while (nextSteps[cache] < steps.size()
          && steps.get(nextSteps[cache]).size() <= sizes[cache]) {
        nextSteps[cache]++;
      }
    }
  }

  /** Returns each cache's size. They add up to at most the room, if the least sizes do. */
  static long[] of(long room, List<Demand> demands) {
    Split best = new Split(room, demands).auction();
    Bid cliff = best.crowdedOut;
    if (cliff != null) {
      Split other = new Split(room, demands);
      Bid whole = other.bidFor(cliff.cache, cliff.step);
      if (other.fits(whole)) {
        other.grant(whole);
        best = other.auction().saving > best.saving ? other : best;
      }
    }
    return best.withRestSharedOut();
  }

  private Split auction() {
    Queue<Bid> bids =
        new PriorityQueue<>(
            Comparator.comparingDouble(Bid::perByte).reversed().thenComparingInt(Bid::cache));
    for (int cache = 0; cache < sizes.length; cache++) {
      addBestBid(cache, bids);
    }
    for (Bid bid = bids.poll(); bid != null; bid = bids.poll()) {
      if (fits(bid)) {
        grant(bid);
      } else if (crowdedOut == null || bid.saving > crowdedOut.saving) {
        crowdedOut = bid;
      }
      addBestBid(bid.cache, bids);
    }
    return this;
  }

  private void addBestBid(int cache, Queue<Bid> bids) {
    Demand demand = demands.get(cache);
    int best = -1;
    double bestPerByte = 0;
    double sum = 0;
    for (int step = nextSteps[cache]; step < demand.steps().size(); step++) {
      long more = demand.steps().get(step).size() - sizes[cache];
      if (more > left) {
        break;
      }
      sum += savingOf(demand, step);
      if (sum / (double) more > bestPerByte) {
        best = step;
        bestPerByte = sum / (double) more;
      }
    }
    if (best >= 0) {
      bids.add(bidFor(cache, best));
    }
  }

  private Bid bidFor(int cache, int lastStep) {
    Demand demand = demands.get(cache);
    double sum = 0;
    for (int step = nextSteps[cache]; step <= lastStep; step++) {
      sum += savingOf(demand, step);
    }
    long size = demand.steps().get(lastStep).size();
    return new Bid(cache, lastStep, size, sum, sum / (double) (size - sizes[cache]));
  }

  private static double savingOf(Demand demand, int index) {
    Step step = demand.steps().get(index);
    return step.hits() * demand.missCost() * (step.size() <= demand.held() ? INCUMBENCY : 1);
  }

  private boolean fits(Bid bid) {
    return bid.size - sizes[bid.cache] <= left;
  }

  private void grant(Bid bid) {
    left -= bid.size - sizes[bid.cache];
    sizes[bid.cache] = bid.size;
    nextSteps[bid.cache] = bid.step + 1;
    saving += bid.saving;
  }

  /** What no measured hit needs goes to the promising caches, or if there are none, to all. */
  private long[] withRestSharedOut() {
    boolean anyPromise = demands.stream().anyMatch(Demand::promising);
    int[] takers =
        IntStream.range(0, sizes.length)
            .filter(cache -> !anyPromise || demands.get(cache).promising())
            .toArray();
    for (int cache : takers) {
      sizes[cache] += Math.max(0, left) / takers.length;
    }
    return sizes;
  }
}
