package dev.larder.internal.advice;

import java.util.Arrays;

/**
 * The sampled keys, known only by rank, in order of last use. Each has a slot, which indexes the
 * arrays here and those that its user keeps beside them.
 *
 * <p>Links are two bytes each and there is no object per key, which is why this is not the engine's
 * list beside a map: that would fit a third as many keys in the same memory.
 */
final class SampledKeys {

  /** No slot. It also closes the ring: hotter than the hottest and colder than the coldest. */
  static final int NONE = 0;

  private int[] ranks = new int[1];
  private char[] hotter = new char[1];
  private char[] colder = new char[1];

  /** The next slot in the same bucket, or in the free list. */
  private char[] chain = new char[1];

  private char[] buckets = new char[1];
  private int free = NONE;
  private int count;

  int count() {
    return count;
  }

  /** Returns the length of the arrays, which is one more than the keys that they can hold. */
  int slots() {
    return ranks.length;
  }

  boolean isFull() {
    return free == NONE;
  }

  int rank(int slot) {
    return ranks[slot];
  }

  int hottest() {
    return colder[NONE];
  }

  int hotter(int slot) {
    return hotter[slot];
  }

  int colder(int slot) {
    return colder[slot];
  }

  int find(int rank) {
    int slot = buckets[bucket(rank)];
    while (slot != NONE && ranks[slot] != rank) {
      slot = chain[slot];
    }
    return slot;
  }

  /** Adds a key as the hottest. There must be room. */
  int add(int rank) {
    int slot = free;
    free = chain[slot];
    ranks[slot] = rank;
    index(slot);
    linkHottest(slot);
    count++;
    return slot;
  }

  void promote(int slot) {
    unlink(slot);
    linkHottest(slot);
  }

  void remove(int slot) {
    unlink(slot);
    int bucket = bucket(ranks[slot]);
    if (buckets[bucket] == slot) {
      buckets[bucket] = chain[slot];
    } else {
      int before = buckets[bucket];
      while (chain[before] != slot) {
        before = chain[before];
      }
      chain[before] = chain[slot];
    }
    release(slot);
    count--;
  }

  /** Makes room for more keys, or throws and changes nothing. */
  void grow(int slots) {
    int before = slots();
    int[] grownRanks = Arrays.copyOf(ranks, slots);
    char[] grownHotter = Arrays.copyOf(hotter, slots);
    char[] grownColder = Arrays.copyOf(colder, slots);
    char[] grownChain = Arrays.copyOf(chain, slots);
    // Few keys to a bucket, since a mispredicted step along a chain costs more than the rest.
    buckets = new char[Integer.highestOneBit(slots) * 4];
    ranks = grownRanks;
    hotter = grownHotter;
    colder = grownColder;
    chain = grownChain;
    for (int slot = hottest(); slot != NONE; slot = colder[slot]) {
      index(slot);
    }
    for (int slot = slots - 1; slot >= before; slot--) {
      release(slot);
    }
  }

  private int bucket(int rank) {
    return rank & (buckets.length - 1);
  }

  private void index(int slot) {
    int bucket = bucket(ranks[slot]);
    chain[slot] = buckets[bucket];
    buckets[bucket] = (char) slot;
  }

  private void release(int slot) {
    chain[slot] = (char) free;
    free = slot;
  }

  private void linkHottest(int slot) {
    char second = colder[NONE];
    hotter[slot] = NONE;
    colder[slot] = second;
    hotter[second] = (char) slot;
    colder[NONE] = (char) slot;
  }

  private void unlink(int slot) {
    colder[hotter[slot]] = colder[slot];
    hotter[colder[slot]] = hotter[slot];
  }
}
