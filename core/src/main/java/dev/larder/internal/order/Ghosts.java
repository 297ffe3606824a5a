package dev.larder.internal.order;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The hashes of the keys evicted last. They lie in a circular buffer in order of arrival, and each
 * points to the one before it in its bucket, or to itself once it is taken. Old ones are not
 * unlinked: a search just stops at the first that is too old.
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

  /** Forgets the hash, and returns whether it was there. Its place stays empty. */
  boolean take(int hash) {
    int[] pointers = newest;
    int pointer = bucket(hash);
    int lastAge = 0;
    while (true) {
      int ghost = pointers[pointer];
      int age = arrivals - ghost;
      if (age <= lastAge || age > size) {
        return false;
      }
      if (hashes[index(ghost)] == hash) {
        pointers[pointer] = earlier[index(ghost)];
        earlier[index(ghost)] = ghost;
        return true;
      }
      lastAge = age;
      pointers = earlier;
      pointer = index(ghost);
    }
  }

  /** Adds the hash, and forgets those that came this many arrivals ago or more. */
  void add(int hash, int limit) {
    size = Math.min(size, limit - 1);
    if (size == hashes.length) {
      try {
        grow();
      } catch (OutOfMemoryError e) {
        // An eviction must not fail over a hint, so the oldest ghost goes early.
        size--;
      }
    }
    link(arrivals++, hash);
    size++;
  }

  private void link(int ghost, int hash) {
    hashes[index(ghost)] = hash;
    earlier[index(ghost)] = newest[bucket(hash)];
    newest[bucket(hash)] = ghost;
  }

  private void grow() {
    int[] oldHashes = hashes;
    int[] oldEarlier = earlier;
    int[] grownHashes = new int[2 * size];
    int[] grownEarlier = new int[2 * size];
    newest = new int[2 * size];
    hashes = grownHashes;
    earlier = grownEarlier;
    Arrays.fill(newest, arrivals - size - 1);
    for (int ghost = arrivals - size; ghost != arrivals; ghost++) {
      int old = ghost & (size - 1);
      if (oldEarlier[old] == ghost) {
        earlier[index(ghost)] = ghost;
      } else {
        link(ghost, oldHashes[old]);
      }
    }
  }

  private int index(int ghost) {
    return ghost & (hashes.length - 1);
  }

  private int bucket(int hash) {
    return (hash * multiplier) >>> Integer.numberOfLeadingZeros(hashes.length - 1);
  }
}
