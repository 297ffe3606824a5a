package dev.larder.internal;

import dev.larder.RemovalCause;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;

/** Removes the entries whose time is over, a few at a time so that writers hardly wait. */
final class Sweeper<K, V> {
  /** The work done per hold of the lock, where passing a block costs 1 and opening one more. */
  private static final int BATCH = 2048;

  private static final int OPENING_COST = 256;
  private static final long HANDOVER_NANOS = 50_000;
  private static final int DONE = -1;

  private final Store<K, V> store;

  Sweeper(Store<K, V> store) {
    this.store = store;
  }

  /** Sweeps once, and gives the disposals to the executor. */
  void sweep(Executor hooks) {
    int block = 0;
    while (block != DONE) {
      List<Runnable> disposals;
      store.lockInBackground();
      try {
        block = sweepFrom(block);
      } finally {
        disposals = store.unlock();
      }
      disposals.forEach(hooks::execute);
      if (block != DONE && store.hasWaiters()) {
        // The lock is unfair: retaking it at once would starve the writer that was just woken.
        LockSupport.parkNanos(HANDOVER_NANOS);
      }
    }
  }

  /** Does one batch, and returns the block to go on from. */
  private int sweepFrom(int block) {
    long now = store.lifetimes.now();
    Deadlines deadlines = store.deadlines;
    if (block == 0) {
      store.sampler.progress(store.counters, store.size());
      if (!deadlines.beginSweep(now)) {
        return DONE;
      }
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
