package dev.larder.internal.entry;

import static dev.larder.internal.support.Clock.NEVER;

import dev.larder.internal.support.Clock;

/**
 * Says where in its life an entry is. It is <em>fresh</em> until its TTL or its time to idle ends,
 * then <em>expired</em> but kept while a stale window lasts, and then <em>gone</em>. Needs no lock.
 */
public final class ExpiryRules {
  private final Clock clock;
  private final ClockShortcut shortcut;
  private final long timeToIdle;
  private final StaleWindows windows;
  private final long longestWindow;

  private volatile boolean serving = true;

  public ExpiryRules(Clock clock, ClockShortcut shortcut, long timeToIdle, StaleWindows windows) {
    this.clock = clock;
    this.shortcut = shortcut;
    this.timeToIdle = timeToIdle;
    this.windows = windows;
    longestWindow = windows.longest();
    setServing(true);
  }

  public long now() {
    return clock.now();
  }

  /** Tells whether the cache's time is the system's, which unlike a test's does not leap. */
  public boolean isSteady() {
    return clock.isSteady();
  }

  /** Returns whether a reader may have the entry, and if so restarts its time to idle. */
  public boolean use(Entry<?, ?> entry, long now) {
    if (!isServable(entry, now)) {
      return false;
    }
    touch(entry, now);
    return true;
  }

  /** Restarts the entry's time to idle. */
  public void touch(Entry<?, ?> entry, long now) {
    if (entry instanceof Entry.Idling<?, ?> idling) {
      idling.extendIdleDeadline(Clock.plus(now, timeToIdle));
    }
  }

  /** Tells whether the entry is fresh, and the cache is serving. */
  public boolean isServable(Entry<?, ?> entry) {
    return shortcut.isSurelyFresh(entry) || isServable(entry, clock.now());
  }

  public boolean isServable(Entry<?, ?> entry, long now) {
    return serving && !isExpired(entry, now);
  }

  public boolean isExpired(Entry<?, ?> entry, long now) {
    return now >= expiresAt(entry);
  }

  /** Tells whether this time has come, as a rule without reading the clock. */
  public boolean hasCome(long time) {
    return !shortcut.isSurelyAhead(time) && clock.now() >= time;
  }

  public boolean canExpire(Entry<?, ?> entry) {
    return entry.deadline() != NEVER || idles();
  }

  /** Tells whether an expired entry may go to one last reader. */
  public boolean mayServeOnce(Entry<?, ?> entry, long now) {
    return serving && now < Clock.plus(expiresAt(entry), windows.once());
  }

  public boolean mayServeWhileReloading(Entry<?, ?> entry, long now) {
    return isPastTtlByLessThan(windows.whileRevalidate(), entry, now);
  }

  /** Tells whether stale-if-error is on. */
  public boolean coversFailures() {
    return windows.ifError() > 0;
  }

  public boolean mayStandInForFailure(Entry<?, ?> entry, long now) {
    return isPastTtlByLessThan(windows.ifError(), entry, now);
  }

  /** Returns the end of the entry's last stale window. */
  public long goneAt(Entry<?, ?> entry) {
    return goneAt(entry.deadline(), entry.idleDeadline());
  }

  /** Tells whether an entry with this much time left is past its last stale window. */
  public boolean isGone(long ttlLeft, long idleLeft) {
    return goneAt(ttlLeft, idles() ? idleLeft : NEVER) <= 0;
  }

  /** Lets the entry idle for this long from now, or for the full time to idle if that is less. */
  public void startIdling(Entry<?, ?> entry, long now, long atMost) {
    if (entry instanceof Entry.Idling<?, ?> idling) {
      idling.idleDeadline = idles() ? Clock.plus(now, Math.min(atMost, timeToIdle)) : NEVER;
    }
  }

  public void stopIdling(Entry<?, ?> entry) {
    if (entry instanceof Entry.Idling<?, ?> idling) {
      idling.idleDeadline = NEVER;
    }
  }

  /** While false, no entry is served, whether fresh or stale. */
  public synchronized void setServing(boolean serving) {
    this.serving = serving;
    // A hit that restarts a time to idle needs the time anyway.
    shortcut.setAllowed(serving && !idles());
  }

  boolean idles() {
    return timeToIdle != NEVER;
  }

  private boolean isPastTtlByLessThan(long window, Entry<?, ?> entry, long now) {
    return serving
        && now >= entry.deadline()
        && now < Clock.plus(entry.deadline(), window)
        && now < entry.idleDeadline();
  }

  private static long expiresAt(Entry<?, ?> entry) {
    return Math.min(entry.deadline(), entry.idleDeadline());
  }

  /**
   * The two windows that cover a reload follow the TTL only. An entry that expired from disuse has
   * no readers to cover for, so it stays just for serve-stale-once.
   */
  private long goneAt(long deadline, long idleDeadline) {
    return Math.min(Clock.plus(deadline, longestWindow), Clock.plus(idleDeadline, windows.once()));
  }
}
