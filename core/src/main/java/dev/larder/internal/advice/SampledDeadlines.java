package dev.larder.internal.advice;

import java.util.Arrays;

/**
 * When each sampled key expires at each size. The deadlines differ because a small cache loses a
 * key and loads it afresh, while a large one keeps the first copy until its TTL ends.
 *
 * <p>This holds nothing until the first entry that can expire is written.
 */
final class SampledDeadlines {

  private static final long NEVER = Long.MAX_VALUE;

  // A slot's row: a deadline for each size, then these.
  private static final int TTL = Sizes.COUNT;
  private static final int IDLE_DEADLINE = TTL + 1;
  private static final int ROW = IDLE_DEADLINE + 1;

  private long[] rows = new long[0];
  private boolean inUse;
  private int slots;
  private long timeToIdle = NEVER;
  private long latestTtl = NEVER;

  boolean inUse() {
    return inUse;
  }

  void grow(int slots) {
    if (inUse) {
      allocate(slots);
    }
    this.slots = slots;
  }

  /** Notes the terms of a write, for the {@link #assign} that follows. */
  void offer(long now, long deadline, long timeToIdle) {
    this.latestTtl = deadline == NEVER ? NEVER : deadline - now;
    this.timeToIdle = timeToIdle;
    if (!inUse && (deadline != NEVER || timeToIdle != NEVER)) {
      allocate(slots);
      inUse = true;
    }
  }

  /** Gives a key the TTL of the latest write, for whenever a size loads it. */
  void assign(int slot) {
    if (inUse) {
      rows[slot * ROW + TTL] = latestTtl;
    }
  }

  /** Notes that the key was used, and that these sizes have loaded it. */
  void used(int slot, int loadedAt, long now) {
    if (!inUse) {
      return;
    }
    int row = slot * ROW;
    rows[row + IDLE_DEADLINE] = after(now, timeToIdle);
    for (int left = loadedAt; left != 0; left &= left - 1) {
      rows[row + Integer.numberOfTrailingZeros(left)] = after(now, rows[row + TTL]);
    }
  }

  /** Returns the sizes at which the key, if they hold it, has expired. */
  int expired(int slot, long now) {
    if (!inUse) {
      return 0;
    }
    int row = slot * ROW;
    if (now >= rows[row + IDLE_DEADLINE]) {
      return Sizes.ALL;
    }
    int sizes = 0;
    for (int size = 0; size < Sizes.COUNT; size++) {
      sizes |= now >= rows[row + size] ? 1 << size : 0;
    }
    return sizes;
  }

  /** Returns the last moment at which the key is alive at the present size. */
  long lastAlive(int slot) {
    return Math.min(rows[slot * ROW + Sizes.PRESENT], rows[slot * ROW + IDLE_DEADLINE]) - 1;
  }

  private void allocate(int slots) {
    int before = rows.length;
    rows = Arrays.copyOf(rows, slots * ROW);
    Arrays.fill(rows, before, rows.length, NEVER);
  }

  static long after(long now, long duration) {
    return duration > NEVER - now ? NEVER : now + duration;
  }
}
