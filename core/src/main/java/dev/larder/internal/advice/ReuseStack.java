package dev.larder.internal.advice;

import static dev.larder.internal.advice.SampledKeys.NONE;

import java.util.Arrays;

/**
 * A sample of a cache's keys in order of last use, kept far beyond what the cache holds. A key's
 * <em>depth</em> is its weight plus that of all keys used since, which is the least size at which
 * an LRU cache would still have it (Mattson and others, 1970).
 *
 * <p>The sample thins out with depth. A key that sinks below n others stays only if its rank is
 * within the share {@code precision / n}, and from then on it stands for those that went: that is
 * its <em>scale</em>. So depths have the same relative error everywhere, and each doubling of the
 * range costs the same few keys. Since every key has its own scale, the share that is sampled at
 * the top can change without a fresh start.
 */
final class ReuseStack {
  private static final int MAX_KEYS = 8_192;
  private static final int FIRST_SLOTS = 4;
  private static final double RANKS = Integer.MAX_VALUE + 1.0;
  private static final long NEVER = Long.MAX_VALUE;

  private final SampledKeys keys = new SampledKeys();
  private final long horizon;

  private Depths depths = new Depths(0);
  private char[] places = {};
  private long[] weights = {};
  private float[] scales = {};

  /** By slot, the end of the TTL and then of the time to idle. Empty until a key can expire. */
  private long[] deadlines = {};

  private float topScale = 1;
  private int precision = 1;

  /** Makes a stack that forgets the keys below this depth. */
  ReuseStack(long horizon) {
    this.horizon = horizon;
  }

  /** Returns the highest rank that is sampled. */
  int threshold() {
    return (int) (RANKS / topScale - 1);
  }

  /**
   * Sets how densely to sample. At the top that is enough to have about {@code precision} keys
   * among the cache's entries.
   */
  void aim(int precision, long entries, long now) {
    this.precision = precision;
    float wanted = Math.max(1, (float) entries / precision);
    if (wanted > 1.5 * topScale) {
      topScale = wanted;
      thinOut(now);
    } else if (wanted < topScale / 1.5 || wanted == 1) {
      topScale = wanted;
    }
  }

  /** Returns the key's slot, or {@link SampledKeys#NONE}. It is valid until the stack changes. */
  int find(int rank) {
    return keys.find(rank);
  }

  long depth(int slot) {
    return depths.above(places[slot]) + weights[slot];
  }

  float scale(int slot) {
    return scales[slot];
  }

  /** Tells whether a cache that never evicted the key would have lost it to expiry. */
  boolean isExpired(int slot, long now) {
    return deadlines.length > 0 && now >= Math.min(deadlines[2 * slot], deadlines[2 * slot + 1]);
  }

  /** Sees that one more use or new key fits. This may forget keys. */
  void makeRoom(long now) {
    if (keys.isFull()) {
      thinOut(now);
      if (3 * (keys.count() + 1) >= 2 * keys.slots()) {
        grow();
      }
    } else if (depths.isFull()) {
      restack();
    }
  }

  /** Moves a key to the top. */
  void use(int slot, long idleDeadline) {
    lift(slot);
    putOnTop(slot, idleDeadline);
  }

  /**
   * Puts a key on top with this weight.
   *
   * @param renews whether the deadline also holds for a copy that has not expired
   */
  void put(int rank, long weight, long now, long deadline, long idleDeadline, boolean renews) {
    if (deadlines.length == 0 && Math.min(deadline, idleDeadline) != NEVER) {
      deadlines = withNever(deadlines, keys.slots());
    }
    int slot = keys.find(rank);
    boolean keepsDeadline = slot != NONE && !renews && !isExpired(slot, now);
    if (slot == NONE) {
      slot = keys.add(rank);
    } else {
      lift(slot);
    }
    weights[slot] = weight;
    putOnTop(slot, idleDeadline);
    if (deadlines.length > 0 && !keepsDeadline) {
      deadlines[2 * slot] = deadline;
    }
  }

  void remove(int rank) {
    int slot = keys.find(rank);
    if (slot != NONE) {
      depths.remove(places[slot]);
      keys.remove(slot);
    }
  }

  /** Thins the stack out to this precision, and returns it or a copy that takes less memory. */
  ReuseStack shrunkTo(int precision, long now) {
    this.precision = precision;
    thinOut(now);
    if (3 * keys.count() >= keys.slots()) {
      return this;
    }
    ReuseStack copy = new ReuseStack(horizon);
    copy.precision = precision;
    copy.topScale = topScale;
    while (copy.keys.slots() <= keys.count() + 1) {
      copy.grow();
    }
    copy.deadlines =
        deadlines.length == 0 ? deadlines : withNever(copy.deadlines, copy.keys.slots());
    for (int slot = keys.hotter(NONE); slot != NONE; slot = keys.hotter(slot)) {
      int to = copy.keys.add(keys.rank(slot));
      copy.weights[to] = weights[slot];
      copy.scales[to] = scales[slot];
      if (deadlines.length > 0) {
        System.arraycopy(deadlines, 2 * slot, copy.deadlines, 2 * to, 2);
      }
    }
    copy.restack();
    return copy;
  }

  private void lift(int slot) {
    depths.remove(places[slot]);
    keys.promote(slot);
  }

  private void putOnTop(int slot, long idleDeadline) {
    scales[slot] = topScale;
    stack(slot);
    if (deadlines.length > 0) {
      deadlines[2 * slot + 1] = idleDeadline;
    }
  }

  private void thinOut(long now) {
    double keysAbove = 0;
    double weightAbove = 0;
    int kept = 0;
    int slot = keys.hottest();
    while (slot != NONE) {
      int next = keys.colder(slot);
      float scale = Math.max(Math.max(scales[slot], topScale), (float) (keysAbove / precision));
      if ((double) keys.rank(slot) * scale >= RANKS
          || weightAbove > (double) horizon
          || kept == MAX_KEYS
          || isExpired(slot, now)) {
        keys.remove(slot);
      } else {
        scales[slot] = scale;
        keysAbove += scale;
        weightAbove += (double) weights[slot] * scale;
        kept++;
      }
      slot = next;
    }
    restack();
  }

  /** Closes the holes in the pile. */
  private void restack() {
    depths.clear();
    for (int slot = keys.hotter(NONE); slot != NONE; slot = keys.hotter(slot)) {
      stack(slot);
    }
  }

  private void stack(int slot) {
    places[slot] = (char) depths.push((long) ((double) weights[slot] * scales[slot]));
  }

  /** The keys grow last: if memory runs out before that, the other arrays are merely too long. */
  private void grow() {
    int slots = Math.max(FIRST_SLOTS, keys.slots() + keys.slots() / 2);
    Depths grown = new Depths(2 * slots);
    places = Arrays.copyOf(places, slots);
    weights = Arrays.copyOf(weights, slots);
    scales = Arrays.copyOf(scales, slots);
    if (deadlines.length > 0) {
      deadlines = withNever(deadlines, slots);
    }
    keys.grow(slots);
    depths = grown;
    restack();
  }

  private static long[] withNever(long[] deadlines, int slots) {
    long[] grown = Arrays.copyOf(deadlines, 2 * slots);
    Arrays.fill(grown, Math.min(deadlines.length, grown.length), grown.length, NEVER);
    return grown;
  }
}
