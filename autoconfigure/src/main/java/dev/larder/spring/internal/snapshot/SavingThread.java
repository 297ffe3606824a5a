package dev.larder.spring.internal.snapshot;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that saves, so that saves never overlap and hold up nothing else. It starts with
 * its first task and is never interrupted. Tasks that have not begun when it closes are dropped.
 */
final class SavingThread implements AutoCloseable {
  private final ScheduledThreadPoolExecutor executor;
  private final AtomicBoolean repeating = new AtomicBoolean();
  private final CompletableFuture<?> ended = new CompletableFuture<>();

  SavingThread(@Nullable ClassLoader classLoader) {
    executor =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              // Inheriting thread locals would keep one caller's security context alive.
              Thread thread = new Thread(null, task, "larder-snapshot", 0, false);
              thread.setDaemon(true);
              thread.setContextClassLoader(classLoader);
              return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy()) {
          @Override
          protected void terminated() {
            ended.complete(null);
          }
        };
  }

  /** Runs the task after each interval. Only the first call counts. */
  @SuppressWarnings("FutureReturnValueIgnored") // Saves report their own failures.
  void repeat(Duration interval, Runnable task) {
    if (repeating.compareAndSet(false, true)) {
      long nanos = Math.max(1, TimeUnit.NANOSECONDS.convert(interval));
      executor.scheduleWithFixedDelay(task, nanos, nanos, TimeUnit.NANOSECONDS);
    }
  }

  void later(Runnable task) {
    executor.execute(() -> runUnlessClosed(task));
  }

  /** Returns once the task has run or been dropped, even if the caller is interrupted. */
  void await(Runnable task) {
    CompletableFuture<?> done = CompletableFuture.runAsync(() -> runUnlessClosed(task), executor);
    CompletableFuture.anyOf(done, ended).join();
  }

  private void runUnlessClosed(Runnable task) {
    if (!executor.isShutdown()) {
      task.run();
    }
  }

  /** Waits for a running save, which must not see its cache being emptied. */
  @Override
  public void close() {
    executor.shutdown();
    ended.join();
  }
}
