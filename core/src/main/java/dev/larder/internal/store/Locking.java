package dev.larder.internal.store;

import dev.larder.internal.entry.CacheLock;
import dev.larder.internal.entry.ClockShortcut;
import dev.larder.internal.read.ReadLog;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.StackReserve;
import dev.larder.internal.support.Trouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How the cache's lock is taken for work on the {@link Store}. Each hold begins by bringing the
 * order up to date with the read log, and ends with a batch of removal hooks, to run after the
 * release. If the hold took room that other caches have yet to give up, the batch sees to that
 * first.
 */
public final class Locking {
  private final CacheLock lock;
  private final Store<?, ?> store;
  private final ReadLog reads;
  private final ClockShortcut shortcut;
  private final Disposals<?, ?> disposals;
  private final FailureLog log;

  public Locking(
      CacheLock lock,
      Store<?, ?> store,
      ReadLog reads,
      ClockShortcut shortcut,
      Disposals<?, ?> disposals,
      FailureLog log) {
    this.lock = lock;
    this.store = store;
    this.reads = reads;
    this.shortcut = shortcut;
    this.disposals = disposals;
    this.log = log;
  }

  /** Runs the action under the lock, and then the hooks that it caused. */
  public <T extends @Nullable Object> T call(Supplier<T> action) {
    lock();
    try {
      return action.get();
    } finally {
      unlock().run();
    }
  }

  /** As {@link #call}. */
  public void run(Runnable action) {
    lock();
    try {
      action.run();
    } finally {
      unlock().run();
    }
  }

  /** As {@link #call}, for an operator's look, which must cost no read its promotion. */
  public <T extends @Nullable Object> T look(Supplier<T> action) {
    lockForHousekeeping();
    try {
      return action.get();
    } finally {
      unlock().run();
    }
  }

  /** Takes the lock, for code that must not allocate, or has work to do before the hooks. */
  public void lock() {
    lock.lock();
    catchUpOrUnlock();
  }

  /** Replays the reads that this hold has logged. A full log would drop its next ones. */
  public void replayOwnReads() {
    shortcut.countReads(store.replay(reads));
  }

  /** Releases the lock, and returns the hooks that the caller must run. They never throw. */
  public Runnable unlock() {
    return unlock(false);
  }

  /** Replays the full read log and returns true, unless another call holds the lock. */
  public boolean emptyReadLog() {
    // Looking first spares a read that is going to be skipped the check of the stack.
    if (lock.isHeldForACall()) {
      return false;
    }
    StackReserve.check();
    if (!lock.lockUnlessContended()) {
      return false;
    }
    catchUpOrUnlock();
    unlock(true).run();
    return true;
  }

  /** As {@link #lock}, for work that is no user's call, and so must cost no read its promotion. */
  public void lockForHousekeeping() {
    lock.lockForHousekeeping();
    catchUpOrUnlock();
  }

  boolean tryLockForHousekeeping() {
    boolean locked = lock.tryLockForHousekeeping();
    if (locked) {
      catchUpOrUnlock();
    }
    return locked;
  }

  /** As {@link #unlock()}. What is returned may be made to pass the hooks on instead of running. */
  Runnable unlock(boolean hooksInBackground) {
    Runnable batch;
    long debt;
    try {
      batch = hooksInBackground ? disposals.takeBatchForBackground() : disposals.takeBatch();
      debt = store.endHold();
    } finally {
      lock.unlock();
    }
    if (hooksInBackground) {
      log.tellNewsInBackground();
    } else {
      log.tellNews();
    }
    return debt == 0 ? batch : settlingBefore(batch, debt);
  }

  /** A debt that cannot be settled for lack of memory or stack is left to the background. */
  private Runnable settlingBefore(Runnable batch, long debt) {
    try {
      return () -> {
        try {
          store.settle(debt);
        } catch (OutOfMemoryError | StackOverflowError e) {
          // See above.
        } finally {
          batch.run();
        }
      };
    } catch (OutOfMemoryError e) {
      return batch;
    }
  }

  private void catchUpOrUnlock() {
    try {
      catchUp();
    } catch (RuntimeException | Error e) {
      lock.unlock();
      throw e;
    }
  }

  private void catchUp() {
    try {
      if (store.repair()) {
        log.note(Trouble.EMPTIED, null);
      }
      if (!reads.isEmpty()) {
        shortcut.countReads(store.replay(reads));
      }
    } catch (RuntimeException | Error e) {
      // The next tick wakes the threads for it.
      disposals.takeBatchForBackground();
      throw e;
    }
  }
}
