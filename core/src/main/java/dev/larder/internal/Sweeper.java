package dev.larder.internal;

import dev.larder.RemovalCause;
import java.util.concurrent.Executor;

/** Removes the entries whose time is over, a few at a time so that writers hardly wait. */
final class Sweeper<K, V> {
  /** The work done per hold of the lock, where passing a block costs 1 and opening one more. */
  private static final int BATCH = 2048;

  private static final int OPENING_COST = 256;
  private static final int DONE = -1;

  private final Store<K, V> store;
  private final Background background;

  Sweeper(Store<K, V> store, Background background) {
    this.store = store;
    this.background = background;
  }

  /** Does a tick's work, on the expiry thread. */
  void tick() {
    // A tick that threw would be the last, and the horizon would stand still.
    store.failures.guard(
        "expiry",
        () -> {
          store.lifetimes.advance();
          sweepInBackground(0);
        });
  }

  /** Sweeps on this thread, hooks included. */
  void sweepHere() {
    int block = 0;
    do {
      block = batch(block, Runnable::run);
    } while (block != DONE);
  }

  /** Each batch is a task of its own, so that a long sweep delays no cache's tick. */
  private void sweepInBackground(int block) {
    int next = batch(block, background::runHooks);
    if (next != DONE) {
      background.continueTick(() -> sweepInBackground(next));
    }
  }

  private int batch(int block, Executor hooks) {
    store.lockInBackground();
    try {
      return sweepFrom(block);
    } finally {
      store.unlock().forEach(hooks::execute);
    }
  }

  /** Returns the block to go on from. */
  private int sweepFrom(int block) {
    long now = store.lifetimes.now();
    Deadlines deadlines = store.deadlines;
    if (block == 0) {
      store.sampler.progress(store.counters, store.size());
    }
    for (int work = 0; block < deadlines.blocks(); block++, work++) {
      if (work >= BATCH) {
        return block;
      }
      if (deadlines.take(block, now)) {
        open(block, now);
        work += OPENING_COST;
      }
    }
    return DONE;
  }

  private void open(int block, long now) {
    for (int slot = block * Deadlines.BLOCK; slot < (block + 1) * Deadlines.BLOCK; slot++) {
      Entry<K, V> entry = store.order().get(slot);
      if (entry != null) {
        long goneAt = store.lifetimes.goneAt(entry);
        if (now >= goneAt) {
          store.remove(entry, RemovalCause.EXPIRED, now);
        } else {
          store.deadlines.add(slot, goneAt);
        }
      }
    }
  }
}
