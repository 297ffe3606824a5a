package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Makes this package's threads, and sees to it that they end. */
final class Threads implements AutoCloseable {
  private static final int CALLBACK_THREADS = 4 * CallbackQueue.WIDTH;

  /** Threads of ended links stay until their client gives up. They must not pile up for ever. */
  private static final int MAX_THREADS = 2 * CALLBACK_THREADS;

  private static final long PAUSE_AFTER_FAILURE_NANOS = Duration.ofMillis(10).toNanos();
  private static final long IDLE_SECONDS = 10;
  private static final Duration GRACE = Duration.ofSeconds(2);

  /** Runs no user code, so that a deadline is never late. */
  final ScheduledThreadPoolExecutor timer;

  /** Says that a task has thrown something that no caller could be told of. */
  final Notice failure = new Notice();

  private final @Nullable ClassLoader classLoader;
  private final Set<Thread> running = ConcurrentHashMap.newKeySet();
  private final List<Thread> loops = new CopyOnWriteArrayList<>();
  private final ExecutorService callbacks;
  private volatile boolean closed;

  Threads(@Nullable ClassLoader classLoader) {
    this.classLoader = classLoader;
    timer = new ScheduledThreadPoolExecutor(1, task -> create("timer", task));
    timer.setRemoveOnCancelPolicy(true);
    callbacks = pool("callback", CALLBACK_THREADS);
  }

  /** Starts a thread that repeats the step until this is closed, whatever the step throws. */
  void repeat(String job, Step step) {
    Runnable loop =
        () -> {
          while (!closed) {
            try {
              step.run();
            } catch (InterruptedException e) {
              // Either this is closed, or a removal hook has interrupted its thread.
            } catch (RuntimeException | Error e) {
              survive(e);
              LockSupport.parkNanos(PAUSE_AFTER_FAILURE_NANOS);
            }
          }
        };
    Thread thread = create(job, loop);
    loops.add(thread);
    thread.start();
  }

  /** Reports what a task has thrown, if there is the memory to. */
  void survive(Throwable thrown) {
    try {
      // Not its message, which may quote a key or a value.
      failure.report(
          "Background work for Redis threw " + thrown.getClass().getName() + " and goes on.");
    } catch (RuntimeException | Error e) {
      // The thread must live on.
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Throws if so many threads still wait for Redis that no further link may be opened. */
  void requireRoom() {
    if (running.size() >= MAX_THREADS) {
      throw new IllegalStateException(
          "Too many threads still wait for Redis. Shorten spring.data.redis.timeout");
    }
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
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      task.run();
    }
  }

  @Override
  public void close() {
    closed = true;
    loops.forEach(Thread::interrupt);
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
            running.add(Thread.currentThread());
            task.run();
          } finally {
            running.remove(Thread.currentThread());
          }
        };
    Thread thread = new Thread(null, tracked, "larder-redis-" + job, 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(classLoader);
    return thread;
  }

  /** One turn of a loop. */
  interface Step {
    void run() throws InterruptedException;
  }
}
