package dev.larder.internal.budget;

/**
 * What a miss costs a cache: a running mean of its load times. One load counts for at most ten
 * times that mean and for at most a second, so a source that hangs does not win the heap.
 */
final class MissCost {
  private static final double LONGEST_NANOS = 1e9;
  private static final int OUTLIER = 10;
  private static final int LOADS_REMEMBERED = 256;

  /** The mean of so few may be what is wrong, as when the first load had to open a connection. */
  private static final int FIRST_LOADS = 4;

  private int loads;
  private volatile double nanos;

  synchronized void add(long loadNanos) {
    double load = Math.max(1, Math.min(LONGEST_NANOS, (double) loadNanos));
    double mean = loads < FIRST_LOADS ? Math.min(nanos, OUTLIER * load) : nanos;
    double counted = loads == 0 ? load : Math.min(load, OUTLIER * mean);
    loads = Math.min(loads + 1, LOADS_REMEMBERED);
    nanos = mean + (counted - mean) / loads;
  }

  /** Returns 0 if no load has been timed. */
  double nanos() {
    return nanos;
  }
}
