package dev.larder.internal.support;

import dev.larder.internal.support.Chore.Progress;
import dev.larder.internal.support.Schedule.Link;
import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that does every cache's {@link Chore}. It runs while any cache has one.
 *
 * <p>This is not a {@code ScheduledExecutorService}, because that allocates in order to wait, and
 * drops a periodic task that has thrown: a moment with a full heap would end expiry for good. The
 * loop here allocates nothing and outlives any error.
 */
final class ExpiryThread {
  private static final long TICK = Duration.ofMillis(250).toNanos();
  private static final long RETRY = Duration.ofMillis(1).toNanos();

  private final ThreadFactory threads;
  private final Runnable everyTick;

  // Written under this object's monitor. Only the thread itself unlinks, so it walks without it.
  private volatile @Nullable Link first;
  private @Nullable Thread thread;
  private volatile boolean mayFreeze;
  private volatile boolean closed;

  ExpiryThread(ThreadFactory threads, Runnable everyTick) {
    this.threads = threads;
    this.everyTick = everyTick;
  }

  /** Returns false if the thread was needed and could not be started. */
  synchronized boolean add(Link link) {
    if (closed) {
      return true;
    }
    if (thread == null) {
      try {
        Thread started = threads.newThread(this::run);
        started.start();
        thread = started;
      } catch (OutOfMemoryError noThread) {
        return false;
      }
    }
    link.next = first;
    first = link;
    return true;
  }

  synchronized void setMayFreeze(boolean mayFreeze) {
    this.mayFreeze = mayFreeze;
    for (Link link = first; mayFreeze && link != null; link = link.next) {
      Chore chore = link.chore();
      if (chore != null) {
        chore.ticksInDoubt();
      }
    }
  }

  void close(long timeoutNanos) throws InterruptedException {
    Thread running;
    synchronized (this) {
      closed = true;
      setMayFreeze(true);
      running = thread;
    }
    if (running != null) {
      LockSupport.unpark(running);
      TimeUnit.NANOSECONDS.timedJoin(running, timeoutNanos);
    }
  }

  private void run() {
    long nextTick = System.nanoTime() + TICK;
    while (isNeeded()) {
      long pause = RETRY;
      try {
        if (System.nanoTime() - nextTick >= 0) {
          nextTick = System.nanoTime() + TICK;
          tickAll();
          everyTick.run();
        }
        Progress progress = stepAll();
        if (progress != Progress.BLOCKED) {
          pause = progress == Progress.MORE ? 0 : nextTick - System.nanoTime();
        }
      } catch (Throwable chorePassedItOn) {
        // A chore reports its own failures. This is for one that struck on the way to it.
      }
      // An interrupt would end every pause at once.
      Thread.interrupted();
      LockSupport.parkNanos(this, pause);
    }
  }

  private synchronized boolean isNeeded() {
    if (closed || first == null) {
      thread = null;
    }
    return thread != null;
  }

  private synchronized void tickAll() {
    Link before = null;
    for (Link link = first; link != null; link = link.next) {
      Chore chore = link.chore();
      if (chore != null) {
        before = link;
        chore.tick();
        if (mayFreeze) {
          chore.ticksInDoubt();
        }
      } else if (before == null) {
        first = link.next;
      } else {
        before.next = link.next;
      }
    }
  }

  private Progress stepAll() {
    Progress most = Progress.DONE;
    for (Link link = first; link != null; link = link.next) {
      Chore chore = link.chore();
      Progress progress = chore == null ? Progress.DONE : chore.step();
      if (progress.compareTo(most) > 0) {
        most = progress;
      }
    }
    return most;
  }
}
