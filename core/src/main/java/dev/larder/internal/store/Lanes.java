package dev.larder.internal.store;

import dev.larder.internal.support.HookThreads;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/**
 * Works off one cache's backlog on the shared hook threads: on at most four at once, and with at
 * most one task in their queue, which goes to the back again after a few milliseconds.
 */
final class Lanes implements Runnable {
  private static final int MOST = 4;
  private static final long TURN = Duration.ofMillis(5).toNanos();

  private final HookThreads threads;
  private final BooleanSupplier hasWork;
  private final BooleanSupplier doSome;
  private final AtomicInteger busy = new AtomicInteger();
  private final AtomicBoolean queued = new AtomicBoolean();

  /**
   * Makes lanes for work of which {@code doSome} does a piece, or returns false for lack of any.
   */
  Lanes(HookThreads threads, BooleanSupplier hasWork, BooleanSupplier doSome) {
    this.threads = threads;
    this.hasWork = hasWork;
    this.doSome = doSome;
  }

  /** Asks for another thread if one is of use. Should that fail, the next tick asks again. */
  void wake() {
    if (busy.get() < MOST
        && hasWork.getAsBoolean()
        && queued.compareAndSet(false, true)
        && !threads.offer(this)) {
      queued.set(false);
    }
  }

  @Override
  public void run() {
    boolean admitted = busy.incrementAndGet() <= MOST;
    queued.set(false);
    try {
      long end = System.nanoTime() + TURN;
      // One hook's interrupt is not meant for the next, and the pool clears it between tasks.
      while (admitted && doSome.getAsBoolean() && !Thread.currentThread().isInterrupted()) {
        admitted = System.nanoTime() - end < 0;
      }
    } finally {
      busy.decrementAndGet();
      wake();
    }
  }
}
