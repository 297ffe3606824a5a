package dev.larder.internal.support;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads that caches share: one for expiry, a few for the hooks that expiry causes, and one
 * for each running prefetch or refresh. They start when needed and end when idle.
 */
public final class Background implements AutoCloseable {
  private static final long IDLE_SECONDS = 2;
  private static final long CLOSE_NANOS = Duration.ofSeconds(5).toNanos();

  /** Serves the caches that are built outside Spring. */
  public static final Background SHARED = new Background(Background.class.getClassLoader());

  private final HookThreads hooks;
  private final ExpiryThread expiry;
  private final Alarms alarms;
  private final ThreadPoolExecutor prefetches;

  /** Makes threads with this context class loader, and closes them with {@link #close}. */
  public Background(ClassLoader classLoader) {
    hooks = new HookThreads(threads("hooks", classLoader), IDLE_SECONDS);
    expiry = new ExpiryThread(threads("expiry", classLoader), hooks::review);
    // Each cache limits its own prefetches, so that none can use up the threads of another.
    prefetches =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            threads("prefetch", classLoader));
    alarms = new Alarms(threads("timeouts", classLoader), IDLE_SECONDS, prefetches, hooks);
  }

  public Schedule newSchedule() {
    return new Schedule(expiry);
  }

  public HookThreads hookThreads() {
    return hooks;
  }

  public Alarms alarms() {
    return alarms;
  }

  public Executor prefetchThreads() {
    return prefetches;
  }

  /**
   * Says whether the process may be frozen at any moment, as for a checkpoint. While it may, every
   * hit reads the clock, so none returns a value that expired during the freeze.
   */
  public void setMayFreeze(boolean mayFreeze) {
    expiry.setMayFreeze(mayFreeze);
  }

  /** Ends the threads, waiting a few seconds for running hooks. Close the caches first. */
  @Override
  public void close() {
    long deadline = System.nanoTime() + CLOSE_NANOS;
    prefetches.shutdownNow();
    alarms.close();
    try {
      try {
        expiry.close(CLOSE_NANOS);
      } finally {
        hooks.close(deadline - System.nanoTime());
      }
      prefetches.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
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
