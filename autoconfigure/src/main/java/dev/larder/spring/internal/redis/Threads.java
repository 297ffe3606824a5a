package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Makes this package's threads, and sees to it that they end. */
final class Threads implements AutoCloseable {
  private static final int CALLBACK_THREADS = 16;
  private static final long IDLE_SECONDS = 10;
  private static final Duration GRACE = Duration.ofSeconds(2);

  /** Runs no user code, so that a deadline is never late. */
  final ScheduledThreadPoolExecutor timer;

  private final @Nullable ClassLoader classLoader;
  private final Set<Thread> running = ConcurrentHashMap.newKeySet();
  private final ExecutorService callbacks;

  Threads(@Nullable ClassLoader classLoader) {
    this.classLoader = classLoader;
    timer = new ScheduledThreadPoolExecutor(1, task -> create("timer", task));
    timer.setRemoveOnCancelPolicy(true);
    callbacks = pool("callback", CALLBACK_THREADS);
  }

  Thread start(String job, Runnable task) {
    Thread thread = create(job, task);
    thread.start();
    return thread;
  }

  /** Returns a pool that the caller shuts down. */
  ExecutorService pool(String job, int size) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            size,
            size,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> create(job, task));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  /** Runs what follows a reply. That is user code, which must not hold up the client's threads. */
  void callBack(Runnable task) {
    try {
      callbacks.execute(task);
    } catch (RejectedExecutionException closed) {
      task.run();
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
    callbacks.shutdown();
    join(List.copyOf(running));
  }

  /** Waits a moment for threads that have been told to end. */
  private static void join(List<Thread> threads) {
    long deadline = System.nanoTime() + GRACE.toNanos();
    try {
      for (Thread thread : threads) {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread create(String job, Runnable task) {
    Runnable tracked =
        () -> {
          try {
            task.run();
          } finally {
            running.remove(Thread.currentThread());
          }
        };
    Thread thread = new Thread(null, tracked, "larder-redis-" + job, 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(classLoader);
    running.add(thread);
    return thread;
  }
}
