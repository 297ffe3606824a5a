package dev.larder.internal.advice;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fading counts of a cache's reads by the size that they need in order to hit. Sizes are grouped in
 * eight bands to each doubling, and only the bands that occur take up room.
 *
 * <p>The counts have a monitor of their own, taken inside the cache's lock or alone, so that
 * reading them does not wait for the cache.
 */
public final class Reuses {

  /**
   * What one more step of size brings.
   *
   * @param hits the reads that hit at this size and not at the step before
   */
  public record Step(long size, double hits) {}

  private static final class Band {
    long largest;

    // By what really happened.
    double hits;
    double misses;
  }

  private static final int BAND_BITS = 3;
  private static final int READS_NEEDED = 100;

  /** A band that has faded below this many reads is dropped. */
  private static final double NEGLIGIBLE = 0.01;

  private static final @Nullable Band[] NO_BANDS = {};

  @GuardedBy("this")
  private @Nullable Band[] bands = NO_BANDS;

  @GuardedBy("this")
  private int firstBand;

  @GuardedBy("this")
  private boolean added;

  // The cache's own counts, against which a curve is drawn.
  @GuardedBy("this")
  private double requests;

  @GuardedBy("this")
  private double hits;

  /** Counts reads that need this size, or throws and changes nothing. */
  synchronized void add(long size, double reads, boolean hit) {
    int number = bandOf(size);
    if (number < firstBand || number >= firstBand + bands.length) {
      extendTo(number);
    }
    Band band = bands[number - firstBand];
    if (band == null) {
      band = new Band();
      bands[number - firstBand] = band;
    }
    band.largest = Math.max(band.largest, size);
    if (hit) {
      band.hits += reads;
    } else {
      band.misses += reads;
    }
    added = true;
  }

  synchronized void addTotals(long requests, long hits) {
    this.requests += (double) requests;
    this.hits += (double) hits;
  }

  /** Multiplies every count by the factor. Returns whether there was a reuse since last time. */
  public synchronized boolean fade(double factor) {
    for (int i = 0; i < bands.length; i++) {
      Band band = bands[i];
      if (band != null) {
        band.hits *= factor;
        band.misses *= factor;
        bands[i] = band.hits + band.misses < NEGLIGIBLE ? null : band;
      }
    }
    requests *= factor;
    hits *= factor;
    boolean reused = added;
    added = false;
    return reused;
  }

  /** Forgets the reuses, and gives their memory back. */
  public synchronized void forget() {
    bands = NO_BANDS;
    // A cache that is only scanned keeps its flat curve.
    requests = hits < NEGLIGIBLE ? requests : 0;
    hits = 0;
  }

  /**
   * Returns the steps that bring any hits, by rising size. The band in which the cache's present
   * size lies gives two: its real hits need no more than that size.
   */
  public synchronized List<Step> steps(long present) {
    List<Step> steps = new ArrayList<>();
    for (Band band : bands) {
      if (band == null) {
        continue;
      }
      if (band.largest > present && bandOf(band.largest) == bandOf(present)) {
        steps.add(new Step(present, band.hits));
        steps.add(new Step(band.largest, band.misses));
      } else {
        steps.add(new Step(band.largest, band.hits + band.misses));
      }
    }
    return steps;
  }

  /** Returns the curve around a size: the real hits, and those that another size gains or loses. */
  synchronized Curve curve(long present) {
    if (present == 0) {
      return Curve.none("The cache is empty, so there is no size to compare.");
    } else if (requests < READS_NEEDED) {
      return Curve.none("Too few recent reads: a curve needs " + READS_NEEDED + ".");
    }
    double unexplained = hits - hitsAt(present);
    List<Curve.Point> points = new ArrayList<>();
    for (int size = 0; size < Sizes.COUNT; size++) {
      long bound = Sizes.bound(present, size);
      if (size == 0 || bound > Sizes.bound(present, size - 1)) {
        double ratio = (unexplained + hitsAt(bound)) / requests;
        points.add(new Curve.Point(bound, Math.max(0, Math.min(1, ratio))));
      }
    }
    return new Curve(points, null);
  }

  private double hitsAt(long size) {
    return steps(size).stream().filter(step -> step.size <= size).mapToDouble(Step::hits).sum();
  }

  @GuardedBy("this")
  private void extendTo(int number) {
    int oldFirst = bands.length == 0 ? number : firstBand;
    int first = Math.min(number, oldFirst);
    @Nullable Band[] grown = new Band[Math.max(number + 1, oldFirst + bands.length) - first];
    System.arraycopy(bands, 0, grown, oldFirst - first, bands.length);
    bands = grown;
    firstBand = first;
  }

  /** A float's exponent and leading bits are a logarithm. */
  private static int bandOf(long size) {
    return Float.floatToRawIntBits((float) Math.max(1, size)) >> (23 - BAND_BITS);
  }
}
