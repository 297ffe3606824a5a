package dev.larder.internal.order;

import java.util.concurrent.ThreadLocalRandom;

/**
 * The hashes of the keys evicted last. They lie in a circular buffer in order of arrival, and each
 * points to the one before it in its bucket. Nothing is ever unlinked: a search just stops at the
 * first ghost that is too old.
 */
final class Ghosts {
  /** Random, so that no choice of keys can crowd one bucket. It does not affect any answer. */
  private final int multiplier = ThreadLocalRandom.current().nextInt() | 1;

  private int[] hashes = new int[2];

  /** Arrival numbers: by ghost, that of the one before it, and by bucket, that of the newest. */
  private int[] earlier = new int[2];

  private int[] newest = new int[2];

  /** The next arrival number. Only differences count, so it may overflow. */
  private int arrivals = 1;

  private int size;

  boolean contains(int hash) {
    int lastAge = 0;
    int ghost = newest[bucket(hash)];
    for (int age = arrivals - ghost; age > lastAge && age <= size; age = arrivals - ghost) {
      if (hashes[index(ghost)] == hash) {
        return true;
      }
      lastAge = age;
      ghost = earlier[index(ghost)];
    }
    return false;
  }

  /** Adds the hash unless it is there, and forgets the oldest ones beyond the limit. */
  void add(int hash, int limit) {
    if (contains(hash)) {
      return;
    }
    size = Math.min(size, limit - 1);
    if (size == hashes.length) {
      grow();
    }
    append(hash);
  }

  private void append(int hash) {
    hashes[index(arrivals)] = hash;
    earlier[index(arrivals)] = newest[bucket(hash)];
    newest[bucket(hash)] = arrivals++;
    size++;
  }

  private void grow() {
    int[] old = hashes;
    int oldest = arrivals;
    hashes = new int[2 * old.length];
    earlier = new int[hashes.length];
    newest = new int[hashes.length];
    arrivals = 1;
    size = 0;
    for (int i = 0; i < old.length; i++) {
      append(old[(oldest + i) & (old.length - 1)]);
    }
  }

  private int index(int ghost) {
    return ghost & (hashes.length - 1);
  }

  private int bucket(int hash) {
    return (hash * multiplier) >>> Integer.numberOfLeadingZeros(hashes.length - 1);
  }
}
