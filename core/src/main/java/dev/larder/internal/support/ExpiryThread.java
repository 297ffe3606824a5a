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
 *
 * <p>Ticks go to the caches in one list. Those that rest wait in a timing wheel, which has a list
 * for each tick of the coming minute.
 */
final class ExpiryThread {
  static final int NO_LIST = -1;

  private static final int WHEEL = 256;
  private static final int AWAKE = WHEEL;
  private static final long TICK = Duration.ofMillis(250).toNanos();
  private static final long RETRY = Duration.ofMillis(1).toNanos();

  private final ThreadFactory threads;
  private final Runnable everyTick;
  private final long origin = System.nanoTime();

  // Guarded by this object's monitor. The thread walks the awake list without it, which is safe
  // because others add only at the front, and a link that is dropped keeps its next.
  private final @Nullable Link[] lists = new Link[WHEEL + 1];
  private int links;
  private long turn;
  private @Nullable Thread thread;
  private volatile boolean mayFreeze;
  private volatile boolean closed;

  ExpiryThread(ThreadFactory threads, Runnable everyTick) {
    this.threads = threads;
    this.everyTick = everyTick;
  }

  /** Has the link ticked. Returns false if the thread was needed and could not be started. */
  synchronized boolean wake(Link link) {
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
    if (link.list != AWAKE) {
      move(link, AWAKE);
    }
    return true;
  }

  /** Spares the link the ticks of at most this span. Returns false if that would be none. */
  synchronized boolean rest(Link link, long nanos) {
    long ticks = Math.min(nanos / TICK, WHEEL - 1);
    if (ticks < 2 || link.list != AWAKE) {
      return false;
    }
    move(link, (int) ((turn + ticks) % WHEEL));
    return true;
  }

  synchronized void drop(Link link) {
    move(link, NO_LIST);
  }

  synchronized void setMayFreeze(boolean mayFreeze) {
    this.mayFreeze = mayFreeze;
    for (Link link = lists[AWAKE]; mayFreeze && link != null; link = link.next) {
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
    if (closed || links == 0) {
      thread = null;
    }
    return thread != null;
  }

  private synchronized void tickAll() {
    turnWheel();
    for (Link link = lists[AWAKE]; link != null; link = link.next) {
      Chore chore = link.chore();
      if (chore == null) {
        drop(link);
      } else {
        chore.tick();
        if (mayFreeze) {
          chore.ticksInDoubt();
        }
      }
    }
  }

  /** Goes by the clock and not by a count of ticks, which come late and stop during a freeze. */
  private void turnWheel() {
    long now = (System.nanoTime() - origin) / TICK;
    for (turn = Math.max(turn, now - WHEEL); turn < now; ) {
      int due = (int) (++turn % WHEEL);
      for (Link link = lists[due]; link != null; link = lists[due]) {
        move(link, AWAKE);
      }
    }
  }

  private Progress stepAll() {
    Progress most = Progress.DONE;
    for (Link link = firstAwake(); link != null; ) {
      Chore chore = link.chore();
      // Before the step, which may move the link into the wheel.
      link = link.next;
      Progress progress = chore == null ? Progress.DONE : chore.step();
      if (progress.compareTo(most) > 0) {
        most = progress;
      }
    }
    return most;
  }

  private synchronized @Nullable Link firstAwake() {
    return lists[AWAKE];
  }

  /** Calls nothing, so that a caller whose stack is nearly full cannot leave the lists torn. */
  private void move(Link link, int list) {
    if (link.list != NO_LIST) {
      Link next = link.next;
      if (link.previous == null) {
        lists[link.list] = next;
      } else {
        link.previous.next = next;
      }
      if (next != null) {
        next.previous = link.previous;
      }
      link.previous = null;
      links--;
    }
    link.list = list;
    if (list != NO_LIST) {
      Link first = lists[list];
      link.next = first;
      if (first != null) {
        first.previous = link;
      }
      lists[list] = link;
      links++;
    }
  }
}
