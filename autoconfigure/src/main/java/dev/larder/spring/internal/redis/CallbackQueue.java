package dev.larder.spring.internal.redis;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs one cache's tasks on a shared pool, a few at a time, so that a cache whose methods block
 * leaves threads for the others. Each task counts toward the cache's budget for requests until it
 * starts, which bounds the queue.
 */
final class CallbackQueue implements Executor {
  static final int WIDTH = 16;

  private final Executor pool;
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private int running;

  /** Takes a pool that runs every task, if need be on the caller's thread. */
  CallbackQueue(Executor pool) {
    this.pool = pool;
  }

  @Override
  public void execute(Runnable task) {
    Runnable worker = () -> drain(task);
    synchronized (this) {
      if (running == WIDTH) {
        waiting.add(task);
        return;
      }
      running++;
    }
    pool.execute(worker);
  }

  private void drain(Runnable first) {
    for (Runnable task = first; task != null; task = next()) {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        Threads.survive(e);
      }
    }
  }

  private synchronized @Nullable Runnable next() {
    Runnable task = waiting.poll();
    if (task == null) {
      running--;
    }
    return task;
  }
}
