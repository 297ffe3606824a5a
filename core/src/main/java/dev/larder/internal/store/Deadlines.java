package dev.larder.internal.store;

import static dev.larder.internal.support.Clock.NEVER;

import dev.larder.internal.support.Schedule;
import java.util.Arrays;

/**
 * Finds what is due to leave without keeping entries sorted by time. For each block of 16 slots it
 * holds a time before which none of them is due: half a byte per entry, and one comparison per
 * write. A sweep looks only into the blocks whose time has come. Needs the lock.
 */
public final class Deadlines {
  static final int BLOCK = 16;

  private static final long[] NONE = {};

  private final Schedule schedule;
  private long[] blocks = NONE;
  private boolean restarted;

  public Deadlines(Schedule schedule) {
    this.schedule = schedule;
  }

  /** Prepares for an entry in this slot that can expire, and starts the sweeps. */
  void reserve(int slot) {
    int block = slot / BLOCK;
    if (block >= blocks.length) {
      long[] grown = Arrays.copyOf(blocks, Math.max(1, 2 * Integer.highestOneBit(block)));
      Arrays.fill(grown, blocks.length, grown.length, NEVER);
      blocks = grown;
    }
    schedule.start();
  }

  /** Notes when the slot's entry is due. Unless that is never, the slot must be reserved. */
  void add(int slot, long time) {
    if (time != NEVER && time < blocks[slot / BLOCK]) {
      blocks[slot / BLOCK] = time;
      schedule.start();
    }
  }

  int blocks() {
    return blocks.length;
  }

  /** Returns a time before which no entry in the block is due. */
  long earliestIn(int block) {
    return block < blocks.length ? blocks[block] : NEVER;
  }

  void setEarliestIn(int block, long time) {
    blocks[block] = time;
  }

  /** Makes do with this many slots, all to be looked at by the next sweep, or throws. */
  void restart(int slots) {
    if (blocks.length > 0) {
      schedule.start();
      blocks = new long[slots < BLOCK ? 1 : slots / BLOCK];
      restarted = true;
    }
  }

  /**
   * Returns the block with which a sweep goes on: entries may have moved to those it has passed.
   */
  int resumeAt(int block) {
    int first = restarted ? 0 : block;
    restarted = false;
    return first;
  }

  void clear() {
    blocks = NONE;
  }
}
