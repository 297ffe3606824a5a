package dev.larder.internal;

import java.lang.ref.WeakReference;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a cache's housekeeping every tick, from the moment that it has any. The background holds it
 * weakly, so a cache that nobody closes can still be collected.
 */
final class Ticker {
  private final Background background;
  private final Runnable job;
  private @Nullable Future<?> schedule;
  private boolean stopped;

  Ticker(Background background, Runnable job) {
    this.background = background;
    this.job = job;
  }

  synchronized void start() {
    if (schedule == null && !stopped) {
      try {
        schedule = background.everyTick(whileReachable(new WeakReference<>(job)));
      } catch (RejectedExecutionException backgroundClosed) {
        stopped = true;
      }
    }
  }

  synchronized void stop() {
    stopped = true;
    if (schedule != null) {
      schedule.cancel(false);
    }
  }

  private static Runnable whileReachable(WeakReference<Runnable> reference) {
    return () -> {
      Runnable job = reference.get();
      if (job == null) {
        throw new CancellationException("Throwing is how a periodic task ends itself");
      }
      job.run();
    };
  }
}
