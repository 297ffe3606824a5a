package dev.larder.internal.advice;

/** The five sizes on a curve, numbered from the smallest. A set of them is a bit mask. */
final class Sizes {

  static final int COUNT = 5;
  static final int ALL = (1 << COUNT) - 1;

  /** The size that the cache has. */
  static final int PRESENT = 2;

  private Sizes() {}

  static boolean contains(int sizes, int size) {
    return (sizes >> size & 1) != 0;
  }

  /** Returns the bound at a size: each is twice the one before, from 1 to the largest long. */
  static long bound(long presentBound, int size) {
    if (size < PRESENT) {
      return Math.max(1, presentBound >> (PRESENT - size));
    }
    int doublings = size - PRESENT;
    return presentBound > Long.MAX_VALUE >> doublings ? Long.MAX_VALUE : presentBound << doublings;
  }
}
