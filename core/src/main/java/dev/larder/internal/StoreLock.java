package dev.larder.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A cache's one lock. It is not reentrant, and it knows whether a caller or the background holds
 * it: a reader may give way to another caller, but must not lose its promotion to housekeeping.
 *
 * <p>A hold is far shorter than waking a thread takes, so releasing is one store and wakes nobody.
 * The first waiter spins, with naps in between, and the others sleep in line behind it. When waits
 * come thick and fast it naps first: threads that take the lock in turns drag the cache's memory
 * from core to core, and together do far less than one does alone.
 */
final class StoreLock {
  private static final VarHandle HOLDER =
      Handles.field(MethodHandles.lookup(), "holder", int.class);
  private static final int FREE = 0;
  private static final int CALLER = 1;
  private static final int BACKGROUND = 2;

  private static final int SPINS = 512;
  private static final long CROWDED_NANOS = 5_000;
  private static final long FIRST_NAP_NANOS = 20_000;
  private static final long LONGEST_NAP_NANOS = 1_000_000;

  private final ReentrantLock line = new ReentrantLock();
  private volatile int holder;
  private volatile long lastWaitEnded = System.nanoTime() - CROWDED_NANOS;

  void lock() {
    if (!HOLDER.compareAndSet(this, FREE, CALLER)) {
      waitInLine();
    }
  }

  /** Passes the line, whose head may be a virtual thread that finds no carrier for a long time. */
  void lockInBackground() {
    poll(BACKGROUND, false);
  }

  /** Takes the lock and returns true, unless another caller holds it. */
  boolean lockUnlessContended() {
    while (true) {
      int current = holder;
      if (current == CALLER) {
        return false;
      }
      if (current == BACKGROUND) {
        lock();
        return true;
      }
      if (HOLDER.compareAndSet(this, FREE, CALLER)) {
        return true;
      }
    }
  }

  boolean isHeldByCaller() {
    return holder == CALLER;
  }

  void unlock() {
    HOLDER.setRelease(this, FREE);
  }

  private void waitInLine() {
    boolean crowded = holder != BACKGROUND && System.nanoTime() - lastWaitEnded < CROWDED_NANOS;
    line.lock();
    try {
      poll(CALLER, crowded);
      lastWaitEnded = System.nanoTime();
    } finally {
      line.unlock();
    }
  }

  private void poll(int role, boolean crowded) {
    boolean interrupted = false;
    long nap = FIRST_NAP_NANOS;
    for (boolean napFirst = crowded; napFirst || !spinFor(role); napFirst = false) {
      // The flag would end every nap at once.
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(this, nap);
      nap = Math.min(2 * nap, LONGEST_NAP_NANOS);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean spinFor(int role) {
    for (int spin = 0; spin < SPINS; spin++) {
      if (holder == FREE && HOLDER.compareAndSet(this, FREE, role)) {
        return true;
      }
      Thread.onSpinWait();
    }
    return false;
  }
}
