package dev.larder.internal.advice;

import static dev.larder.internal.advice.SampledKeys.NONE;

import java.util.Arrays;

/**
 * An LRU cache at each of the {@link Sizes}, scaled down to the sampled share of the keys.
 *
 * <p>All five would order their keys alike, so they share one list. A key has a mask of the sizes
 * that hold it, and a size has a hand that moves from the cold end toward the hot one as it evicts.
 * A hand passes a key once for each use, so the work per request is constant, amortized.
 */
final class Miniatures {

  /** As many as fit in 256 KB when keys expire. */
  static final int MAX_SLOTS = 3_000;

  private static final int FIRST_SLOTS = 16;

  /** How many keys each write checks for expiry, so that the dead do not take up room. */
  private static final int SWEEP = 4;

  private final SampledKeys keys = new SampledKeys();
  private final SampledDeadlines deadlines = new SampledDeadlines();

  private byte[] heldAt = new byte[0];
  private long[] weights = new long[0];

  /** Whether the real cache has missed the key and not yet stored it. */
  private boolean[] loading = new boolean[0];

  private final long[] bounds = new long[Sizes.COUNT];
  private final double[] room = new double[Sizes.COUNT];
  private final double[] filled = new double[Sizes.COUNT];

  /** No key colder than a size's hand is held at that size. */
  private final int[] hands = new int[Sizes.COUNT];

  /** The sizes that have evicted since the watching began. */
  private int overflowed;

  private long latestWeight = 1;
  private int swept;

  int count() {
    return keys.count();
  }

  boolean isFull() {
    return keys.isFull() && keys.slots() == MAX_SLOTS;
  }

  /** Sets the real cache's bound and the share of its keys that are sampled. */
  void scale(long bound, double share) {
    for (int size = 0; size < Sizes.COUNT; size++) {
      bounds[size] = Sizes.bound(bound, size);
      room[size] = (double) bounds[size] * share;
      trim(size);
    }
  }

  /** Returns the sizes at which a read hits. There must be room for one more key. */
  int read(int rank, boolean hit, long now) {
    int slot = keys.find(rank);
    if (slot == NONE) {
      return hit ? adopt(rank, now) : 0;
    }
    int held = heldAt[slot];
    int expired = deadlines.expired(slot, now) & held;
    if (hit && Sizes.contains(expired, Sizes.PRESENT)) {
      // The real cache served it, so the read came earlier than its report, or in a stale window.
      expired = deadlines.expired(slot, deadlines.lastAlive(slot)) & held;
    }
    int hits = held & ~expired;
    loading[slot] = !hit;
    promote(slot);
    if (hit && hits == Sizes.ALL) {
      deadlines.used(slot, 0, now);
    } else {
      // After a real hit no write will follow, so the sizes that missed load the key now.
      release(slot, expired);
      admit(slot, hit ? Sizes.ALL & ~hits : 0, now);
    }
    return hits;
  }

  /** Stores a key. There must be room for one more. */
  void write(int rank, long weight, long now, long deadline, long timeToIdle, boolean change) {
    latestWeight = weight;
    deadlines.offer(now, deadline, timeToIdle);
    int slot = keys.find(rank);
    int kept = 0;
    if (slot == NONE) {
      slot = add(rank);
    } else {
      promote(slot);
      if (loading[slot] || !change) {
        // A size that hit would not have loaded, so its copy gets no new life.
        kept = heldAt[slot] & ~deadlines.expired(slot, now);
      }
      release(slot, Sizes.ALL);
    }
    loading[slot] = false;
    weights[slot] = weight;
    deadlines.assign(slot);
    hold(slot, kept);
    admit(slot, deadline > now ? Sizes.ALL & ~kept : 0, now);
    sweep(now);
  }

  void remove(int rank) {
    int slot = keys.find(rank);
    if (slot != NONE) {
      drop(slot, Sizes.ALL);
    }
  }

  /** Forgets the keys that rank above the threshold. */
  void retain(int threshold) {
    int slot = keys.hottest();
    while (slot != NONE) {
      int next = keys.colder(slot);
      if (keys.rank(slot) > threshold) {
        drop(slot, Sizes.ALL);
      }
      slot = next;
    }
  }

  void clear() {
    retain(-1);
    Arrays.fill(filled, 0);
    overflowed = 0;
  }

  /**
   * Takes in a key that the real cache has and no size does. A size that has never evicted cannot
   * have lost it, so there it dates from before the watching began, and hits.
   */
  private int adopt(int rank, long now) {
    int hits = Sizes.ALL & ~overflowed;
    int slot = add(rank);
    loading[slot] = false;
    weights[slot] = latestWeight;
    deadlines.assign(slot);
    admit(slot, Sizes.ALL, now);
    return hits;
  }

  private int add(int rank) {
    if (keys.isFull()) {
      int slots = Math.min(MAX_SLOTS, Math.max(FIRST_SLOTS, 2 * keys.slots()));
      // The keys grow last: if memory runs out before that, the other arrays are merely too long.
      deadlines.grow(slots);
      heldAt = Arrays.copyOf(heldAt, slots);
      weights = Arrays.copyOf(weights, slots);
      loading = Arrays.copyOf(loading, slots);
      keys.grow(slots);
    }
    return keys.add(rank);
  }

  private void promote(int slot) {
    if (slot != keys.hottest()) {
      moveHandsOff(slot);
      keys.promote(slot);
    }
  }

  /** Loads the hottest key at these sizes, then evicts what no longer fits. */
  private void admit(int slot, int sizes, long now) {
    deadlines.used(slot, sizes, now);
    hold(slot, sizes);
    forgetIfUnheld(slot);
    for (int size = 0; size < Sizes.COUNT; size++) {
      trim(size);
    }
  }

  private void hold(int slot, int sizes) {
    for (int size = 0; size < Sizes.COUNT; size++) {
      if (Sizes.contains(sizes, size) && weights[slot] <= bounds[size]) {
        heldAt[slot] |= (byte) (1 << size);
        filled[size] += (double) weights[slot];
        hands[size] = hands[size] == NONE ? slot : hands[size];
      }
    }
  }

  private void trim(int size) {
    while (filled[size] > room[size] && hands[size] != NONE) {
      int slot = hands[size];
      hands[size] = keys.hotter(slot);
      drop(slot, 1 << size);
      overflowed |= 1 << size;
    }
  }

  private void sweep(long now) {
    for (int i = 0; i < SWEEP && deadlines.inUse(); i++) {
      swept = swept + 1 < keys.slots() ? swept + 1 : 1;
      int expired = heldAt[swept] & deadlines.expired(swept, now);
      if (expired != 0) {
        drop(swept, expired);
      }
    }
  }

  private void drop(int slot, int sizes) {
    release(slot, sizes);
    forgetIfUnheld(slot);
  }

  private void release(int slot, int sizes) {
    for (int left = heldAt[slot] & sizes; left != 0; left &= left - 1) {
      filled[Integer.numberOfTrailingZeros(left)] -= (double) weights[slot];
    }
    heldAt[slot] &= (byte) ~sizes;
  }

  private void forgetIfUnheld(int slot) {
    if (heldAt[slot] == 0) {
      moveHandsOff(slot);
      keys.remove(slot);
    }
  }

  private void moveHandsOff(int slot) {
    for (int size = 0; size < Sizes.COUNT; size++) {
      if (hands[size] == slot) {
        hands[size] = keys.hotter(slot);
      }
    }
  }
}
