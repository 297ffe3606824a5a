package dev.larder.internal;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads that caches share: one for expiry, which runs no user code, up to four for the hooks
 * that expiry causes, and one for each running prefetch. They start when needed and end when idle.
 */
public final class Background implements AutoCloseable {
  /** How often each cache is maintained. */
  static final Duration TICK = Duration.ofMillis(250);

  private static final int HOOK_THREADS = 4;
  private static final long IDLE_SECONDS = 2;
  private static final long CLOSE_SECONDS = 5;

  /** Serves the caches that are built outside Spring. */
  static final Background SHARED = new Background(Background.class.getClassLoader());

  private final ScheduledThreadPoolExecutor expiry;
  private final ThreadPoolExecutor hooks;
  private final ThreadPoolExecutor prefetches;

  /** Makes threads with this context class loader, and closes them with {@link #close}. */
  public Background(ClassLoader classLoader) {
    expiry = new ScheduledThreadPoolExecutor(1, threads("expiry", classLoader));
    expiry.setRemoveOnCancelPolicy(true);
    expiry.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    expiry.allowCoreThreadTimeOut(true);
    hooks =
        new ThreadPoolExecutor(
            HOOK_THREADS,
            HOOK_THREADS,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            threads("hooks", classLoader));
    hooks.allowCoreThreadTimeOut(true);
    prefetches =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            threads("prefetch", classLoader));
  }

  Future<?> everyTick(Runnable task) {
    long nanos = TICK.toNanos();
    return expiry.scheduleWithFixedDelay(task, nanos, nanos, TimeUnit.NANOSECONDS);
  }

  /** Runs more of a tick's work on the expiry thread, after the ticks that are due. */
  void continueTick(Runnable task) {
    try {
      expiry.execute(task);
    } catch (RejectedExecutionException closed) {
      // The caches were closed first, so nothing is left to expire.
    }
  }

  void runHooks(Runnable task) {
    try {
      hooks.execute(task);
    } catch (RejectedExecutionException closed) {
      task.run();
    }
  }

  void runPrefetch(Runnable task) {
    prefetches.execute(task);
  }

  /** Ends the threads, waiting a few seconds for running hooks. Close the caches first. */
  @Override
  public void close() {
    expiry.shutdownNow();
    prefetches.shutdownNow();
    hooks.shutdown();
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(CLOSE_SECONDS);
    try {
      for (ExecutorService pool : List.of(expiry, hooks, prefetches)) {
        pool.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    hooks.shutdownNow();
  }

  private static ThreadFactory threads(String job, ClassLoader classLoader) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      // Inheriting thread locals would keep one caller's security context alive, and in use.
      String name = "larder-" + job + "-" + count.incrementAndGet();
      Thread thread = new Thread(null, task, name, 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(classLoader);
      return thread;
    };
  }
}
