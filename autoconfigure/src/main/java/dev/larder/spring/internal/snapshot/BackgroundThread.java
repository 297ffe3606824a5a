package dev.larder.spring.internal.snapshot;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * A thread that runs one task after each interval, and others on request, never two at once. It is
 * never interrupted. Requests that have not begun when it closes are dropped.
 *
 * <p>An executor allocates between tasks, so a full heap can end its worker or its schedule. This
 * waits on a monitor, which needs no heap.
 */
final class BackgroundThread implements AutoCloseable {
  private final String name;
  private final @Nullable ClassLoader classLoader = Thread.currentThread().getContextClassLoader();
  private final long intervalNanos;
  private final Runnable periodic;

  // Guarded by this object's monitor. The queue holds no task twice.
  private final Queue<Runnable> requests = new ArrayDeque<>();
  private @Nullable Thread thread;
  private long lastPeriodic;
  private boolean closed;
  private boolean ended;

  private boolean toldOfFailure;

  /** Makes one that has not started. Without an interval the periodic task never runs. */
  BackgroundThread(String name, @Nullable Duration interval, Runnable periodic) {
    this.name = name;
    this.intervalNanos = interval == null ? Long.MAX_VALUE : TimeUnit.NANOSECONDS.convert(interval);
    this.periodic = periodic;
  }

  /** Starts the thread, unless it runs already or is closed. */
  synchronized void start() {
    if (thread == null && !closed) {
      // Inheriting thread locals would keep one caller's security context alive.
      Thread fresh = new Thread(null, this::loop, name, 0, false);
      fresh.setDaemon(true);
      fresh.setContextClassLoader(classLoader);
      lastPeriodic = System.nanoTime();
      fresh.start();
      thread = fresh;
    }
  }

  /** Has the task run soon. Asking again before it begins makes no difference. */
  synchronized void later(Runnable task) {
    start();
    if (!closed && !requests.contains(task)) {
      requests.add(task);
      notifyAll();
    }
  }

  /** Returns once the task has run or been dropped, even if the caller is interrupted. */
  synchronized void await(Runnable task) {
    boolean[] done = {false};
    later(
        () -> {
          try {
            task.run();
          } finally {
            synchronized (this) {
              done[0] = true;
              notifyAll();
            }
          }
        });
    waitUntil(() -> done[0]);
  }

  /** Waits for a running task. A save must not see its cache being emptied. */
  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
    waitUntil(() -> false);
  }

  /** Also returns when the thread has ended, and at once on that thread, which a hook may use. */
  private synchronized void waitUntil(BooleanSupplier condition) {
    boolean interrupted = false;
    while (thread != null
        && !ended
        && !condition.getAsBoolean()
        && !Thread.currentThread().equals(thread)) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void loop() {
    while (true) {
      try {
        Runnable task = next();
        if (task == null) {
          return;
        }
        run(task);
      } catch (Throwable e) {
        tell(e);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void run(Runnable task) {
    try {
      task.run();
    } finally {
      if (task == periodic) {
        synchronized (this) {
          lastPeriodic = System.nanoTime();
        }
      }
    }
  }

  private synchronized @Nullable Runnable next() throws InterruptedException {
    while (!closed) {
      if (!requests.isEmpty()) {
        return requests.remove();
      }
      long left = intervalNanos - (System.nanoTime() - lastPeriodic);
      if (left <= 0) {
        return periodic;
      }
      wait(left / 1_000_000 + 1);
    }
    ended = true;
    notifyAll();
    return null;
  }

  /** Tasks report their own failures, so one that gets here has failed even at that. */
  private void tell(Throwable failure) {
    try {
      if (!toldOfFailure) {
        LogFactory.getLog(BackgroundThread.class)
            .warn("The thread " + name + " goes on after " + Problems.brief(failure));
        toldOfFailure = true;
      }
    } catch (Throwable stillOutOfMemory) {
      // The next failure tries again.
    }
  }
}
