package dev.larder.internal;

import static dev.larder.internal.Clock.NEVER;

import java.time.Duration;

/**
 * Says where in its life an entry is: fresh, expired but kept for a stale window, or gone.
 *
 * <p>Reading the system clock costs more than the rest of a hit. So each tick sets a horizon some
 * seconds ahead, and a hit on an entry whose deadline lies beyond it skips the clock. That is wrong
 * only if the whole process stands still for longer than the margin, and then only until the
 * overdue tick has run.
 */
final class Lifetimes {
  private static final long MARGIN = Duration.ofSeconds(10).toNanos();

  private final Clock clock;
  private final long timeToIdle;
  private final long lastRead;
  private final long longestWindow;

  private volatile boolean serving = true;
  private volatile long horizon;

  Lifetimes(Clock clock, long timeToIdle, StaleWindows windows) {
    this.clock = clock;
    this.timeToIdle = timeToIdle;
    lastRead = windows.once();
    longestWindow = windows.longest();
    horizon = idles() ? NEVER : NEVER - 1;
  }

  long now() {
    return clock.now();
  }

  /** Returns whether a reader may have the entry, and if so restarts its time to idle. */
  boolean use(Entry<?, ?> entry) {
    return entry.deadline > horizon || use(entry, clock.now());
  }

  boolean use(Entry<?, ?> entry, long now) {
    if (!isServable(entry, now)) {
      return false;
    }
    touch(entry, now);
    return true;
  }

  void touch(Entry<?, ?> entry, long now) {
    if (entry instanceof Entry.Idling<?, ?> idling) {
      idling.extendIdleDeadline(Clock.plus(now, timeToIdle));
    }
  }

  boolean isServable(Entry<?, ?> entry) {
    return entry.deadline > horizon || isServable(entry, clock.now());
  }

  boolean isServable(Entry<?, ?> entry, long now) {
    return serving && !isExpired(entry, now);
  }

  boolean isExpired(Entry<?, ?> entry, long now) {
    return now >= expiresAt(entry);
  }

  long expiresAt(Entry<?, ?> entry) {
    return Math.min(entry.deadline, idleDeadline(entry));
  }

  /** Returns the end of the entry's last stale window. Nobody reloads what nobody reads. */
  long goneAt(Entry<?, ?> entry) {
    return goneAt(entry.deadline, idleDeadline(entry));
  }

  /** Tells whether an entry with this much time left is past its last stale window. */
  boolean isGone(long ttlLeft, long idleLeft) {
    return goneAt(ttlLeft, idles() ? idleLeft : NEVER) <= 0;
  }

  private long goneAt(long deadline, long idleDeadline) {
    return Math.min(Clock.plus(deadline, longestWindow), Clock.plus(idleDeadline, lastRead));
  }

  static long idleDeadline(Entry<?, ?> entry) {
    return entry instanceof Entry.Idling<?, ?> idling ? idling.idleDeadline : NEVER;
  }

  /** Lets the entry idle for this long from now, or for the full time to idle if that is less. */
  void startIdling(Entry<?, ?> entry, long now, long atMost) {
    if (entry instanceof Entry.Idling<?, ?> idling) {
      idling.idleDeadline = Clock.plus(now, Math.min(atMost, timeToIdle));
    }
  }

  void stopIdling(Entry<?, ?> entry) {
    if (entry instanceof Entry.Idling<?, ?> idling) {
      idling.idleDeadline = NEVER;
    }
  }

  boolean idles() {
    return timeToIdle != NEVER;
  }

  long timeToIdle() {
    return timeToIdle;
  }

  boolean isServing() {
    return serving;
  }

  synchronized void setServing(boolean serving) {
    this.serving = serving;
    horizon = serving && !idles() ? NEVER - 1 : NEVER;
  }

  /** Moves the horizon. Only a thread that will do so every tick from now on may call this. */
  void advance() {
    if (clock.isSteady() && !idles()) {
      synchronized (this) {
        horizon = serving ? clock.now() + MARGIN : NEVER;
      }
    }
  }
}
