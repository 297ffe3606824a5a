package dev.larder.internal.support;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * Runs tasks after a delay. One thread keeps the time. A task may block, so each gets a thread of
 * its own, and only beyond a limit do they queue for the hook threads.
 */
public final class Alarms {
  private static final int MOST_AT_ONCE = 256;

  private final ScheduledThreadPoolExecutor timer;
  private final Executor ownThreads;
  private final HookThreads threads;

  Alarms(ThreadFactory timerThread, long idleSeconds, Executor ownThreads, HookThreads threads) {
    this.ownThreads = new LimitedExecutor(ownThreads, MOST_AT_ONCE);
    this.threads = threads;
    timer = new ScheduledThreadPoolExecutor(1, timerThread);
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(idleSeconds, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  /** Sets an alarm, which the result cancels. After {@link #close} none rings. */
  public Future<?> set(long nanos, Runnable task) {
    try {
      return timer.schedule(() -> ring(task), nanos, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException closed) {
      return new CompletableFuture<>();
    }
  }

  void close() {
    timer.shutdownNow();
  }

  private void ring(Runnable task) {
    try {
      ownThreads.execute(task);
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      if (!threads.offer(task)) {
        task.run();
      }
    }
  }
}
