package dev.larder.internal.entry;

import dev.larder.internal.support.Handles;
import dev.larder.internal.support.StackReserve;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A cache's one lock. It is not reentrant, and taking it needs no memory. It knows whether it is
 * held for a call or for housekeeping: a reader may skip its promotion when it meets another call,
 * but waits for housekeeping, or the order would be inexact without any two calls overlapping.
 *
 * <p>A hold is far shorter than waking a thread takes, so releasing is one store and wakes nobody.
 * The first waiter spins, with naps in between, and the others sleep in line behind it. When waits
 * come thick and fast it naps first: threads that take the lock in turns drag the cache's memory
 * from core to core, and together do far less than one does alone.
 */
public final class CacheLock {
  private static final VarHandle HOLDER =
      Handles.field(MethodHandles.lookup(), "holder", int.class);
  private static final int FREE = 0;
  private static final int CALL = 1;
  private static final int HOUSEKEEPING = 2;
  private static final boolean CHECKED = CacheLock.class.desiredAssertionStatus();

  private static final int SPINS = 512;
  private static final long CROWDED_NANOS = 5_000;
  private static final long FIRST_NAP_NANOS = 20_000;
  private static final long LONGEST_NAP_NANOS = 1_000_000;

  /** Made by the first call that has to wait. */
  private volatile @Nullable ReentrantLock line;

  private volatile int holder;
  private volatile long lastWaitEnded = System.nanoTime() - CROWDED_NANOS;

  /** Known only where assertions are on, so that production does not pay for it. */
  private @Nullable Thread owner;

  /** Takes the lock for a call. */
  public void lock() {
    // A caller that overflows its stack under the lock must still be able to call unlock().
    StackReserve.checkLightly();
    if (!HOLDER.compareAndSet(this, FREE, CALL)) {
      waitInLine();
    }
    acquired();
  }

  /**
   * Takes the lock for housekeeping. This does not wait in line with the calls, since the first of
   * those may be a virtual thread that finds no carrier for a long time.
   */
  public void lockForHousekeeping() {
    poll(HOUSEKEEPING, false);
    acquired();
  }

  /** As {@link #lockForHousekeeping}, but returns false after a few microseconds of trying. */
  public boolean tryLockForHousekeeping() {
    return spinFor(HOUSEKEEPING) && acquired();
  }

  /** Takes the lock and returns true, unless it is held for another call. */
  public boolean lockUnlessContended() {
    while (true) {
      int current = holder;
      if (current == CALL) {
        return false;
      }
      if (current == HOUSEKEEPING) {
        lock();
        return true;
      }
      if (HOLDER.compareAndSet(this, FREE, CALL)) {
        return acquired();
      }
    }
  }

  /** Tells whether any thread holds the lock for a call. */
  public boolean isHeldForACall() {
    return holder == CALL;
  }

  /** Marks code that needs the lock. Where assertions are on, as in tests, it is checked. */
  public void assertHeld() {
    assert owner == Thread.currentThread() : "This needs the cache's lock";
  }

  public void unlock() {
    if (CHECKED) {
      owner = null;
    }
    try {
      HOLDER.setRelease(this, FREE);
    } catch (StackOverflowError e) {
      // This store is slower, but needs no call.
      holder = FREE;
    }
  }

  private boolean acquired() {
    if (CHECKED) {
      owner = Thread.currentThread();
    }
    return true;
  }

  private void waitInLine() {
    // An overflow on the way out of the line would leave the lock held.
    StackReserve.check();
    boolean crowded = holder != HOUSEKEEPING && System.nanoTime() - lastWaitEnded < CROWDED_NANOS;
    ReentrantLock joined = line;
    try {
      joined = joined != null ? joined : makeLine();
      joined.lock();
    } catch (OutOfMemoryError noPlaceInLine) {
      poll(CALL, crowded);
      return;
    }
    try {
      poll(CALL, crowded);
      lastWaitEnded = System.nanoTime();
    } finally {
      joined.unlock();
    }
  }

  private synchronized ReentrantLock makeLine() {
    if (line == null) {
      line = new ReentrantLock();
    }
    return line;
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
