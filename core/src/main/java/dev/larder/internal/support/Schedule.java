package dev.larder.internal.support;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A cache's place on the expiry thread, which it takes once it has something to do there. The
 * thread holds it weakly, so a cache that nobody closes can still be collected.
 *
 * <p>A cache that nobody has used since the last tick <em>rests</em>: it gets no ticks until it is
 * used again or its next entry is due, so idle caches cost the thread next to nothing.
 */
public final class Schedule {

  /** The thread's side of a schedule. It is made up front, so that starting cannot fail. */
  static final class Link extends WeakReference<Schedule> {
    volatile @Nullable Link next;

    // Guarded by the thread's monitor.
    @Nullable Link previous;
    int list = ExpiryThread.NO_LIST;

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

  /** Whether {@link #start} has been called since the last {@link #restIfUnused}. */
  private volatile boolean used;

  // Guarded by this.
  private boolean ticking;

  Schedule(ExpiryThread thread) {
    this.thread = thread;
  }

  /** Sets what is to be done. Do so before {@link #start}. */
  public void assign(Chore chore) {
    this.chore = chore;
  }

  /**
   * Starts the ticks, or ends a rest. If no thread can be had, a later call tries again. This needs
   * no memory once it has succeeded.
   */
  public void start() {
    if (!used) {
      synchronized (this) {
        ticking = ticking || thread.wake(link);
        started = ticking;
        used = ticking;
      }
    }
  }

  /**
   * Pauses the ticks for at most this long, unless {@link #start} has been called since the last
   * time. Returns whether it did.
   */
  public synchronized boolean restIfUnused(long nanos) {
    boolean rests = !used && chore != null && thread.rest(link, nanos);
    if (rests) {
      ticking = false;
    }
    used = false;
    return rests;
  }

  public boolean isStarted() {
    return started;
  }

  /** Ends the ticks for good. */
  public synchronized void stop() {
    chore = null;
    thread.drop(link);
    ticking = true;
    started = true;
  }
}
