package dev.larder.internal.support;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The threads that run removal hooks in the background. Four serve all caches in turns. While hooks
 * block them all, their number doubles with every tick, so one cache's hooks cannot stop another's.
 */
public final class HookThreads {
  private static final int USUAL = 4;
  private static final int MOST = 256;

  private final AtomicInteger busy = new AtomicInteger();
  private final AtomicBoolean progressed = new AtomicBoolean();
  private final ThreadPoolExecutor pool;

  HookThreads(ThreadFactory threads, long idleSeconds) {
    // The queue needs no limit of its own: it has two tasks for a cache at most, and one for each
    // caller whose wait has timed out.
    pool =
        new ThreadPoolExecutor(
            USUAL, MOST, idleSeconds, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), threads) {
          @Override
          protected void beforeExecute(Thread thread, Runnable task) {
            busy.incrementAndGet();
            progressed.set(true);
          }

          @Override
          protected void afterExecute(Runnable task, @Nullable Throwable failure) {
            busy.decrementAndGet();
          }
        };
    pool.allowCoreThreadTimeOut(true);
  }

  /** Queues the task. Returns false if memory or threads are short, or the pool is closed. */
  public boolean offer(Runnable task) {
    try {
      pool.execute(task);
      return true;
    } catch (RejectedExecutionException | OutOfMemoryError e) {
      return false;
    }
  }

  public boolean isClosed() {
    return pool.isShutdown();
  }

  /** Adds threads if no queued task has started since the last call, or drops needless ones. */
  void review() {
    boolean moved = progressed.getAndSet(false);
    int size = pool.getCorePoolSize();
    if (pool.getQueue().isEmpty()) {
      if (size > USUAL) {
        pool.setCorePoolSize(Math.min(size, Math.max(USUAL, busy.get() + 1)));
      }
    } else if (!moved && !pool.prestartCoreThread()) {
      pool.setCorePoolSize(Math.min(MOST, 2 * size));
    }
  }

  /** Lets the queued hooks run for this long, and then interrupts them. */
  void close(long timeoutNanos) throws InterruptedException {
    pool.shutdown();
    try {
      pool.awaitTermination(timeoutNanos, TimeUnit.NANOSECONDS);
    } finally {
      pool.shutdownNow();
    }
  }
}
