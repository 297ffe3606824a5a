package dev.larder.internal.support;

/**
 * Makes a runaway recursion through a cache overflow the stack before the cache begins something
 * that others will wait for, such as a load or a hook, and not halfway through it.
 */
public final class StackReserve {
  /** These come to over 6 KB in fully optimized code, and to more before that. */
  private static final int FRAMES = 68;

  private StackReserve() {}

  /** Throws {@link StackOverflowError} unless there is room for a call into the cache. */
  public static void check() {
    descend(FRAMES, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  /** The arguments only make each frame large. Nothing reads them, which halves the cost. */
  @SuppressWarnings("UnusedVariable")
  private static void descend(
      int frames,
      long a,
      long b,
      long c,
      long d,
      long e,
      long f,
      long g,
      long h,
      long i,
      long j,
      long k,
      long l,
      long m,
      long n,
      long o,
      long p,
      long q,
      long r,
      long s,
      long t,
      long u,
      long v,
      long w,
      long x) {
    if (frames > 0) {
      descend(frames - 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }
  }
}
