package dev.larder.internal.order;

/**
 * Remembers when evicted keys were last used, in four bytes each: half for a part of the key's hash
 * and half for the time. It forgets some early and mistakes a few, which only costs hits.
 */
final class LastUses {
  static final int UNKNOWN = Integer.MAX_VALUE;

  private static final int CELLS_PER_ELEMENT = 2;
  private static final int CELLS_PER_BUCKET = 4;
  private static final int EMPTY = 0;

  /** A quarter of what the 16 bits of time can tell apart. */
  private static final int LONGEST_MEMORY = 1 << 14;

  private int[] cells = {};

  /** Forgets the key, and returns the time since its last use, or {@link #UNKNOWN}. */
  int take(int hash, int now) {
    long mixed = mix(hash);
    int first = firstCell(mixed);
    for (int i = first; i < first + CELLS_PER_BUCKET && i < cells.length; i++) {
      if (cells[i] >>> Character.SIZE == fingerprint(mixed)) {
        int age = ageOf(cells[i], now);
        cells[i] = EMPTY;
        return age < LONGEST_MEMORY ? age : UNKNOWN;
      }
    }
    return UNKNOWN;
  }

  /** Notes a key that has left a cache of this many elements. */
  void add(int hash, int lastUse, int now, int elements) {
    fit(elements);
    if (cells.length == 0) {
      return;
    }
    long mixed = mix(hash);
    int first = firstCell(mixed);
    // The index is in the low bits, so that comparing ages also finds the cells.
    int oldest = 0;
    int secondOldest = 0;
    for (int i = 0; i < CELLS_PER_BUCKET; i++) {
      int aged = ageOf(cells[first + i], now) * CELLS_PER_BUCKET + i;
      secondOldest = Math.max(secondOldest, Math.min(oldest, aged));
      oldest = Math.max(oldest, aged);
    }
    // A bucket keeps its oldest key, or no key of a loop longer than the table would be recognized.
    int replaced = oldest / CELLS_PER_BUCKET < LONGEST_MEMORY ? secondOldest : oldest;
    cells[first + replaced % CELLS_PER_BUCKET] =
        fingerprint(mixed) << Character.SIZE | (char) lastUse;
  }

  /** Starts afresh if the cache has grown or shrunk by much. Part of a hash cannot be rehashed. */
  private void fit(int elements) {
    long wanted = (elements * (long) CELLS_PER_ELEMENT / CELLS_PER_BUCKET + 1) * CELLS_PER_BUCKET;
    if (wanted > 1.5 * cells.length || wanted < 0.8 * cells.length) {
      try {
        cells = new int[(int) wanted];
      } catch (OutOfMemoryError e) {
        // An eviction must not fail over a hint, so the table stays as it is.
      }
    }
  }

  private int firstCell(long mixed) {
    return (int) (((mixed >>> 32) * (cells.length / CELLS_PER_BUCKET)) >>> 32) * CELLS_PER_BUCKET;
  }

  private static int ageOf(int cell, int now) {
    return cell == EMPTY ? Character.MAX_VALUE : (char) (now - cell);
  }

  private static int fingerprint(long mixed) {
    return Math.max(1, (char) (mixed >>> Character.SIZE));
  }

  private static long mix(int hash) {
    long mixed = hash * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L;
  }
}
