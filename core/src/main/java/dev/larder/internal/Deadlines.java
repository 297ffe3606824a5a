package dev.larder.internal;

import static dev.larder.internal.Clock.NEVER;

import java.util.Arrays;

/**
 * Finds what is due to leave without keeping entries sorted by time. For each block of 16 slots it
 * holds a time before which none of them is due: half a byte per entry, and one comparison per
 * write. A sweep looks only into the blocks whose time has come. Needs the lock.
 */
final class Deadlines {
  static final int BLOCK = 16;

  private final Runnable startSweeping;
  private long[] blocks = {};

  Deadlines(Runnable startSweeping) {
    this.startSweeping = startSweeping;
  }

  void add(int slot, long time) {
    if (time == NEVER) {
      return;
    }
    int block = slot / BLOCK;
    if (block >= blocks.length) {
      grow(block);
    }
    if (time < blocks[block]) {
      blocks[block] = time;
    }
  }

  int blocks() {
    return blocks.length;
  }

  /** Returns whether the block is due. If so the slots that stay must be added again. */
  boolean take(int block, long now) {
    if (now < blocks[block]) {
      return false;
    }
    blocks[block] = NEVER;
    return true;
  }

  void clear() {
    blocks = new long[0];
  }

  private void grow(int block) {
    int known = blocks.length;
    blocks = Arrays.copyOf(blocks, Math.max(1, 2 * Integer.highestOneBit(block)));
    Arrays.fill(blocks, known, blocks.length, NEVER);
    startSweeping.run();
  }
}
