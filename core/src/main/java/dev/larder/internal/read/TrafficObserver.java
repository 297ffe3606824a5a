package dev.larder.internal.read;

/**
 * Watches a cache's traffic by key hash, and never sees a key or a value.
 *
 * <p>Every call is made under the cache's lock, so it must be brief. Only {@link #read} and {@link
 * #written} may allocate, and must then change nothing if that fails. Reads come in batches, up to
 * a tick late, and always before a later write. Times are the cache's own nanoseconds, never
 * negative, with {@link Long#MAX_VALUE} for never.
 */
public interface TrafficObserver {

  /** Samples no key. */
  TrafficObserver NONE = () -> -1;

  /** Returns the spread form of a key's hash that {@link #threshold} is compared with. */
  static int rank(int hash) {
    int mixed = (hash + 0x632BE5AB) * 0x9E3779B9;
    return ((mixed ^ (mixed >>> 15)) * 0x85EBCA6B) >>> 1;
  }

  /** Only keys whose {@link #rank} is at most this are reported. It is asked often. */
  int threshold();

  /** A sampled key was read, whether or not this cache had it. */
  default void read(int rank, boolean hit, long now) {}

  /**
   * A sampled key was stored, or refused as too heavy.
   *
   * @param deadline the end of its TTL
   * @param timeToIdle how long it lives unused
   * @param change true for a put, which may also follow a miss; false for a load, fill or restore
   */
  default void written(
      int rank, long weight, long now, long deadline, long timeToIdle, boolean change) {}

  /** A sampled key was removed on request, whether or not this cache had it. */
  default void removed(int rank) {}

  /** The cache was cleared. */
  default void cleared() {}

  /** The bound changed; -1 is none. */
  default void resized(long maxWeight) {}

  /**
   * Gives the cache's totals, just after a batch of reads: each tick, and every few thousand reads.
   *
   * @param skipped the reads among them that were never reported because threads collided
   */
  default void progress(long hits, long misses, long skipped, long size) {}
}
