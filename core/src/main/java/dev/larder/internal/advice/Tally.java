package dev.larder.internal.advice;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The fading counts behind a {@link Curve}. They have a monitor of their own, taken inside the
 * cache's lock and never around it, so that reading a curve does not wait for the cache.
 */
final class Tally {

  @GuardedBy("this")
  private long bound;

  @GuardedBy("this")
  private double requests;

  @GuardedBy("this")
  private final double[] hits = new double[Sizes.COUNT];

  @GuardedBy("this")
  private long samples;

  @GuardedBy("this")
  private long samplesNeeded;

  synchronized void restart(long bound, long samplesNeeded) {
    this.bound = bound;
    this.samplesNeeded = samplesNeeded;
    requests = 0;
    samples = 0;
    Arrays.fill(hits, 0);
  }

  /** Adds a batch of requests with its estimated hits at each size, and fades what came before. */
  synchronized void add(long batch, double[] batchHits, double halfLife) {
    double age = batch * Math.log(2) / halfLife;
    double oldWeight = Math.exp(-age);
    // The batch's own requests have aged too: this is their mean weight.
    double newWeight = -Math.expm1(-age) / age;
    requests = requests * oldWeight + batch * newWeight;
    for (int size = 0; size < Sizes.COUNT; size++) {
      hits[size] = hits[size] * oldWeight + batchHits[size] * newWeight;
    }
  }

  synchronized void sampled(long reads, long needed) {
    // A curve that has been shown is not taken back when the sample narrows.
    if (samples < samplesNeeded) {
      samplesNeeded = needed;
    }
    samples += reads;
  }

  synchronized Curve curve() {
    if (bound < 0) {
      return Curve.none("The cache is unbounded, so there is no size to compare.");
    } else if (bound == 0) {
      return Curve.none("The cache's bound is 0, so there is no size to compare.");
    } else if (samples < samplesNeeded) {
      return Curve.none(
          "Too few samples so far: "
              + samples
              + " of the "
              + samplesNeeded
              + " sampled reads that a curve needs.");
    }
    List<Curve.Point> points = new ArrayList<>();
    for (int size = 0; size < Sizes.COUNT; size++) {
      long maxWeight = Sizes.bound(bound, size);
      if (size == 0 || maxWeight > Sizes.bound(bound, size - 1)) {
        points.add(new Curve.Point(maxWeight, ratio(size)));
      }
    }
    return new Curve(points, null);
  }

  /** Noise must not make a curve fall, so each point is held in line with the present size. */
  @GuardedBy("this")
  private double ratio(int size) {
    double ratio = Math.max(0, Math.min(1, hits[size] / requests));
    if (size < Sizes.PRESENT) {
      return Math.min(ratio, ratio(size + 1));
    }
    return size == Sizes.PRESENT ? ratio : Math.max(ratio, ratio(size - 1));
  }
}
