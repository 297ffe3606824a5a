package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.ClockShortcut;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.order.WeightedOrder;
import dev.larder.internal.read.ReadLog;
import dev.larder.internal.read.Sampler;
import dev.larder.internal.support.Chore;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.Schedule;
import dev.larder.internal.support.Trouble;

/** Removes the entries whose time is over, a few at a time so that writers hardly wait. */
public final class Sweeper<K, V> implements Chore {
  /**
   * The work done in one hold of the lock. {@link Deadlines} groups the entries in blocks: skipping
   * a block counts as 1, and going through one that has an entry due as {@link #OPENING_COST} more.
   */
  private static final int WORK_PER_HOLD = 2048;

  private static final int OPENING_COST = 256;
  private static final int DONE = -1;

  private final Locking locking;
  private final Entries<K, V> entries;
  private final Deadlines deadlines;
  private final ExpiryRules rules;
  private final ClockShortcut shortcut;
  private final Disposals<K, V> disposals;
  private final Sampler sampler;
  private final ReadLog reads;
  private final Schedule schedule;
  private final FailureLog log;

  // Only the expiry thread uses these.
  private boolean ticked;
  private int nextBlock = DONE;

  /** The earliest time in the blocks that the present sweep has passed. Needs the lock. */
  private long nextDue;

  public Sweeper(
      Locking locking,
      Entries<K, V> entries,
      Deadlines deadlines,
      ExpiryRules rules,
      ClockShortcut shortcut,
      Disposals<K, V> disposals,
      Sampler sampler,
      ReadLog reads,
      Schedule schedule,
      FailureLog log) {
    this.locking = locking;
    this.entries = entries;
    this.deadlines = deadlines;
    this.rules = rules;
    this.shortcut = shortcut;
    this.disposals = disposals;
    this.sampler = sampler;
    this.reads = reads;
    this.schedule = schedule;
    this.log = log;
  }

  @Override
  public void tick() {
    shortcut.tick();
    ticked = true;
  }

  @Override
  public void ticksInDoubt() {
    shortcut.ticksInDoubt();
  }

  @Override
  public Progress step() {
    if (!ticked && nextBlock == DONE) {
      return Progress.DONE;
    }
    try {
      if (!locking.tryLockForHousekeeping()) {
        return Progress.BLOCKED;
      }
      try {
        if (ticked) {
          ticked = false;
          sampler.tick(entries.order().size());
          disposals.review();
        }
        if (nextBlock == DONE) {
          nextBlock = 0;
          nextDue = Clock.NEVER;
        }
        nextBlock = sweepFrom(nextBlock);
        if (nextBlock == DONE) {
          restIfIdle();
        }
      } finally {
        locking.unlock(true).run();
      }
    } catch (Throwable failure) {
      ticked = false;
      nextBlock = DONE;
      log.note(Trouble.EXPIRY_FAILED, failure);
      log.tellNewsInBackground();
    }
    return nextBlock == DONE ? Progress.DONE : Progress.MORE;
  }

  /** Sweeps on this thread, hooks included. */
  public void sweepHere() {
    for (int block = 0; block != DONE; ) {
      locking.lockForHousekeeping();
      try {
        sampler.progress(entries.order().size());
        block = sweepFrom(block);
      } finally {
        locking.unlock().run();
      }
    }
  }

  /** A use since the last sweep, even during this one, has told the schedule and forbids a rest. */
  private void restIfIdle() {
    if (rules.isSteady() && disposals.count() == 0 && !shortcut.wasBusyLately()) {
      if (schedule.restIfUnused(nextDue - rules.now())) {
        shortcut.ticksInDoubt();
      }
      reads.watch();
    }
  }

  /** Returns the block to go on from. */
  private int sweepFrom(int from) {
    int block = deadlines.resumeAt(from);
    long now = rules.now();
    for (int work = 0; block < deadlines.blocks(); block++, work++) {
      if (work >= WORK_PER_HOLD) {
        return block;
      }
      if (now >= deadlines.earliestIn(block)) {
        deadlines.setEarliestIn(block, sweep(block, now));
        work += OPENING_COST;
      }
      nextDue = Math.min(nextDue, deadlines.earliestIn(block));
    }
    return DONE;
  }

  /** Returns when the first of the block's remaining entries is due. */
  private long sweep(int block, long now) {
    long earliest = Clock.NEVER;
    WeightedOrder<Entry<K, V>> order = entries.order();
    for (int slot = block * Deadlines.BLOCK; slot < (block + 1) * Deadlines.BLOCK; slot++) {
      Entry<K, V> entry = order.get(slot);
      if (entry != null) {
        long goneAt = rules.goneAt(entry);
        if (now >= goneAt) {
          entries.remove(entry, RemovalCause.EXPIRED, now);
        } else {
          earliest = Math.min(earliest, goneAt);
        }
      }
    }
    return earliest;
  }
}
