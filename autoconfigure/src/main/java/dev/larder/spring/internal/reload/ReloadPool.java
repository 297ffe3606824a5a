package dev.larder.spring.internal.reload;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.task.TaskDecorator;
import org.springframework.util.function.SingletonSupplier;

/**
 * The threads on which one context's caches refresh their entries. There is no queue: a reload that
 * finds no place is refused, and a later read tries again.
 *
 * <p>Each reload gets a new thread. One that is used again would show a reload the tenant or user
 * that the one before left in a thread-local.
 */
public final class ReloadPool implements AutoCloseable {
  private static final int LIMIT = 64;
  private static final int LIMIT_PER_CACHE = 16;
  private static final Duration PATIENCE_AT_CLOSE = Duration.ofSeconds(5);

  // Both come late, since a cache can be made before the application's beans.
  private final Supplier<ThreadFactory> threads;
  private final Supplier<TaskDecorator> context;

  @GuardedBy("this")
  private final Set<Thread> running = new HashSet<>();

  @GuardedBy("this")
  private boolean closed;

  /** Makes a pool, which asks for no bean and has no thread until its first task. */
  public ReloadPool(ConfigurableListableBeanFactory beans) {
    threads = SingletonSupplier.of(() -> ReloadThreads.factory(beans))::obtain;
    context = SingletonSupplier.of(() -> ReloadThreads.decorator(beans))::obtain;
  }

  /** One cache's part of the pool, which is too small to crowd the other caches out. */
  public final class Share implements Executor {
    @GuardedBy("ReloadPool.this")
    private int taken;

    /** Returns how many of the cache's reloads have a thread. */
    public int running() {
      synchronized (ReloadPool.this) {
        return taken;
      }
    }

    @Override
    public void execute(Runnable task) {
      // The decorator reads the reader's context, so it must run on the reader's thread.
      Runnable decorated = context.get().decorate(task);
      Thread thread = threads.get().newThread(() -> run(decorated));
      take(thread);
      try {
        thread.start();
      } catch (RuntimeException | Error e) {
        giveBack(thread);
        throw e;
      }
    }

    private void run(Runnable task) {
      try {
        task.run();
      } finally {
        giveBack(Thread.currentThread());
      }
    }

    private void take(Thread thread) {
      synchronized (ReloadPool.this) {
        if (closed || taken == LIMIT_PER_CACHE || running.size() == LIMIT) {
          throw new RejectedExecutionException("There is no thread for a refresh");
        }
        running.add(thread);
        taken++;
      }
    }

    private void giveBack(Thread thread) {
      synchronized (ReloadPool.this) {
        running.remove(thread);
        taken--;
      }
    }
  }

  /** Returns the executor for one more cache. */
  public Share newShare() {
    return new Share();
  }

  /** Refuses further reloads, interrupts the running ones, and waits a few seconds for them. */
  @Override
  public void close() {
    List<Thread> left;
    synchronized (this) {
      closed = true;
      left = new ArrayList<>(running);
    }
    left.remove(Thread.currentThread());
    left.forEach(Thread::interrupt);
    long deadline = System.nanoTime() + PATIENCE_AT_CLOSE.toNanos();
    try {
      for (Thread thread : left) {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
