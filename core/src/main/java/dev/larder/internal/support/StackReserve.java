package dev.larder.internal.support;

/**
 * Makes a runaway recursion through a cache overflow the stack before the cache begins something
 * that others will wait for, such as a load or a hook, and not halfway through it.
 */
public final class StackReserve {
  /** The arguments make each frame large, so these few come to about 10 KB. */
  private static final int FRAMES = 80;

  private StackReserve() {}

  /** Throws {@link StackOverflowError} unless there is room for a call into the cache. */
  public static void check() {
    descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
  }

  private static long descend(
      int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
    return frames == 0
        ? a
        : descend(frames - 1, b, c, d, e, f, g, h, a) ^ a ^ b ^ c ^ d ^ e ^ f ^ g ^ h;
  }
}
