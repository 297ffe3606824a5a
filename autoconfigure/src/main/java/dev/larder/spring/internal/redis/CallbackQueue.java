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

  private final Threads threads;
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private int running;

  CallbackQueue(Threads threads) {
    this.threads = threads;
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
    threads.callBack(worker);
  }

  private void drain(Runnable first) {
    for (Runnable task = first; task != null; task = next()) {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        threads.survive(e);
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
