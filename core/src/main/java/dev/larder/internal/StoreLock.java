package dev.larder.internal;

import java.util.concurrent.locks.AbstractQueuedSynchronizer;

/**
 * A cache's one lock. It is not reentrant, and it knows whether a caller or the background holds
 * it: a reader may give way to another caller, but must not lose its promotion to housekeeping.
 */
@SuppressWarnings("serial")
final class StoreLock extends AbstractQueuedSynchronizer {
  private static final int FREE = 0;
  private static final int CALLER = 1;
  private static final int BACKGROUND = 2;

  void lock() {
    if (!compareAndSetState(FREE, CALLER)) {
      acquire(CALLER);
    }
  }

  void lockInBackground() {
    acquire(BACKGROUND);
  }

  /** Takes the lock and returns true, unless another caller holds it. */
  boolean lockUnlessContended() {
    while (true) {
      int holder = getState();
      if (holder == CALLER) {
        return false;
      }
      if (holder == BACKGROUND) {
        lock();
        return true;
      }
      if (compareAndSetState(FREE, CALLER)) {
        return true;
      }
    }
  }

  void unlock() {
    release(FREE);
  }

  @Override
  protected boolean tryAcquire(int holder) {
    return getState() == FREE && compareAndSetState(FREE, holder);
  }

  @Override
  protected boolean tryRelease(int free) {
    setState(free);
    return true;
  }
}
