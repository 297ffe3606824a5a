package dev.larder.internal.support;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A cache's place on the expiry thread, which it takes once it has something to do there. The
 * thread holds it weakly, so a cache that nobody closes can still be collected.
 */
public final class Schedule {

  /** The thread's side of a schedule. It is made up front, so that starting cannot fail. */
  static final class Link extends WeakReference<Schedule> {
    volatile @Nullable Link next;

    private Link(Schedule schedule) {
      super(schedule);
    }

    /** Returns the chore, or null if its cache has been closed or collected. */
    @Nullable Chore chore() {
      Schedule schedule = get();
      return schedule == null ? null : schedule.chore;
    }
  }

  private final ExpiryThread thread;
  private final Link link = new Link(this);
  private volatile @Nullable Chore chore;
  private volatile boolean started;

  Schedule(ExpiryThread thread) {
    this.thread = thread;
  }

  /** Sets what is to be done. Do so before {@link #start}. */
  public void assign(Chore chore) {
    this.chore = chore;
  }

  /** Starts the ticks, unless they run. If no thread can be had, a later call tries again. */
  public void start() {
    if (!started) {
      synchronized (this) {
        started = started || thread.add(link);
      }
    }
  }

  public boolean isStarted() {
    return started;
  }

  /** Ends the ticks for good. */
  public synchronized void stop() {
    started = true;
    chore = null;
  }
}
