package dev.larder.internal.store;

import dev.larder.internal.support.HookThreads;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/**
 * Works off one cache's backlog on the shared hook threads. A lane is one thread at that work. The
 * cache has at most one task in the threads' queue, and a lane gives its thread back after a few
 * milliseconds, so caches take turns.
 */
final class Lanes implements Runnable {
  private static final long TURN = Duration.ofMillis(5).toNanos();

  private final HookThreads threads;
  private final IntSupplier wanted;
  private final BooleanSupplier doSome;
  private final AtomicInteger busy = new AtomicInteger();
  private final AtomicBoolean queued = new AtomicBoolean();

  /**
   * Makes lanes for work of which {@code doSome} does a piece, or returns false for lack of any.
   */
  Lanes(HookThreads threads, IntSupplier wanted, BooleanSupplier doSome) {
    this.threads = threads;
    this.wanted = wanted;
    this.doSome = doSome;
  }

  /** Asks for another thread if one is of use. Should that fail, the next tick asks again. */
  void wake() {
    if (busy.get() < wanted.getAsInt()
        && queued.compareAndSet(false, true)
        && !threads.offer(this)) {
      queued.set(false);
    }
  }

  @Override
  public void run() {
    busy.incrementAndGet();
    queued.set(false);
    try {
      long end = System.nanoTime() + TURN;
      boolean goOn = true;
      while (goOn && busy.get() <= wanted.getAsInt() && doSome.getAsBoolean()) {
        // One hook's interrupt is not meant for the next, and the pool clears it between tasks.
        goOn = System.nanoTime() - end < 0 && !Thread.currentThread().isInterrupted();
      }
    } finally {
      busy.decrementAndGet();
      wake();
    }
  }
}
