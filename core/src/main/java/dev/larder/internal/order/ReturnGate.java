package dev.larder.internal.order;

/**
 * Decides for {@link Adaptive} whether a key that was evicted and has come back may push an entry
 * out of the main queue. It must have come back sooner than that entry has been used, which is the
 * test of LIRS (Jiang and Zhang, SIGMETRICS 2002), and keeps one part of a loop in place.
 *
 * <p>That takes one return for a sign of the next, which is false of a sweep to and fro. So the
 * gate narrows while the keys that it lets in are not used again.
 */
final class ReturnGate {
  /** Below 1, so that the keys of one loop never trade places. */
  private static final double WIDEST = 0.75;

  private static final double NARROWEST = 0.1;
  private static final double MEMORY = 32;

  /** Of the latest keys that were let in, the part that was used. */
  private double used = 0.5;

  /** Tells whether the key came back clearly sooner than the victim has been used. */
  static boolean isSooner(int returnedAfter, int victimUnusedFor) {
    return returnedAfter < WIDEST * victimUnusedFor;
  }

  boolean admits(int returnedAfter, int victimUnusedFor) {
    return returnedAfter < Math.max(NARROWEST, Math.min(WIDEST, 4 * used)) * victimUnusedFor;
  }

  /** Hears what became of a key that was let in. */
  void learn(boolean wasUsed) {
    used += ((wasUsed ? 1 : 0) - used) / MEMORY;
  }
}
