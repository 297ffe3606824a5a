package dev.larder.internal.support;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;

/** Passes tasks on, and rejects a task while so many are under way. */
public final class LimitedExecutor implements Executor {
  private final Executor threads;
  private final Semaphore places;

  public LimitedExecutor(Executor threads, int limit) {
    this.threads = threads;
    places = new Semaphore(limit);
  }

  @Override
  public void execute(Runnable task) {
    Runnable counted =
        () -> {
          try {
            task.run();
          } finally {
            places.release();
          }
        };
    if (!places.tryAcquire()) {
      throw new RejectedExecutionException("All places are taken");
    }
    try {
      threads.execute(counted);
    } catch (RuntimeException | Error e) {
      places.release();
      throw e;
    }
  }
}
