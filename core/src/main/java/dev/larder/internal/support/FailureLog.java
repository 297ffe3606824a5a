package dev.larder.internal.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Tells of what goes wrong in one cache where no caller hears of it: failures of user code, and
 * {@link Trouble}s. It never logs a key. No method throws, not even with the heap or the stack
 * exhausted, since each is called on the way out of something that must be finished.
 */
public final class FailureLog {
  private static final System.Logger LOG = System.getLogger("dev.larder.Larder");
  private static final Trouble[] TROUBLES = Trouble.values();

  /** A hook that fails on every entry must not drown the log. */
  private static final int LINES_PER_PERIOD = 20;

  /** Also how long a trouble lasts after it was last seen. */
  private static final long PERIOD = Duration.ofMinutes(1).toNanos();

  /** When a trouble was last seen, and whether the log has it. */
  private static final class Sighting {
    boolean ever;
    long at;
    boolean untold;
    @Nullable Throwable cause;

    boolean lastsUntil(long now) {
      return ever && now - at < PERIOD;
    }
  }

  private final String cache;
  private final HookThreads threads;
  private final AtomicLong failures = new AtomicLong();
  private final Sighting[] sightings = new Sighting[TROUBLES.length];
  private final AtomicBoolean tellerQueued = new AtomicBoolean();
  private final Runnable teller = this::tellQueuedNews;
  private volatile boolean hasNews;
  private long periodStart = System.nanoTime();
  private int lines;

  // The latest failure of user code. Its message could hold a key, so only its class is kept.
  private @Nullable String failed;
  private Class<?> failedWith = Throwable.class;
  private long failedAt;

  public FailureLog(String cacheName, HookThreads threads) {
    this.threads = threads;
    cache = "Cache '" + cacheName.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?") + "': ";
    Arrays.setAll(sightings, i -> new Sighting());
  }

  /** Counts and logs a failure of user code. */
  public void report(String message, Throwable failure) {
    count();
    log(message, failure);
  }

  public void count() {
    failures.incrementAndGet();
  }

  public long failures() {
    return failures.get();
  }

  public void log(String message, Throwable failure) {
    remember(message, failure);
    int line = nextLine();
    if (line <= LINES_PER_PERIOD) {
      write(
          message, line < LINES_PER_PERIOD ? "" : ". For a minute more are only counted", failure);
    }
  }

  /** Returns the message with the cache's name before it. This may throw. */
  public String describe(String message) {
    return cache + message;
  }

  /** Notes a trouble, for {@link #tellNews} to log. This may be called under the cache's lock. */
  @SuppressWarnings("EnumOrdinal")
  public synchronized void note(Trouble trouble, @Nullable Throwable cause) {
    long now = System.nanoTime();
    Sighting sighting = sightings[trouble.ordinal()];
    if (!sighting.lastsUntil(now)) {
      sighting.untold = true;
      sighting.cause = cause;
      hasNews = true;
    }
    sighting.ever = true;
    sighting.at = now;
  }

  /** Logs the troubles that have begun since the last call. No lock may be held. */
  public void tellNews() {
    if (hasNews) {
      hasNews = false;
      for (int i = 0; i < sightings.length; i++) {
        tell(TROUBLES[i], sightings[i]);
      }
    }
  }

  /** As {@link #tellNews}, for a thread that all caches depend on: writing to a log can block. */
  public void tellNewsInBackground() {
    if (hasNews && tellerQueued.compareAndSet(false, true) && !threads.offer(teller)) {
      tellerQueued.set(false);
    }
  }

  /** Returns the last minute's troubles and latest failure, each with its cause. This may throw. */
  public synchronized List<String> troubles() {
    long now = System.nanoTime();
    List<String> present = new ArrayList<>();
    for (int i = 0; i < sightings.length; i++) {
      Throwable cause = sightings[i].cause;
      if (sightings[i].lastsUntil(now)) {
        present.add(TROUBLES[i].text + (cause == null ? "" : ": " + cause.getClass().getName()));
      }
    }
    if (failed != null && now - failedAt < PERIOD) {
      present.add(failed + ": " + failedWith.getName());
    }
    return present;
  }

  private synchronized void remember(String message, Throwable failure) {
    failed = message;
    failedWith = failure.getClass();
    failedAt = System.nanoTime();
  }

  private void tellQueuedNews() {
    tellerQueued.set(false);
    tellNews();
  }

  private void tell(Trouble trouble, Sighting sighting) {
    Throwable cause;
    synchronized (this) {
      if (!sighting.untold) {
        return;
      }
      sighting.untold = false;
      cause = sighting.cause;
    }
    if (!write(trouble.text, "", cause)) {
      synchronized (this) {
        sighting.untold = true;
        hasNews = true;
      }
    }
  }

  private boolean write(String message, String ending, @Nullable Throwable cause) {
    try {
      LOG.log(System.Logger.Level.WARNING, cache + message + ending, cause);
      return true;
    } catch (RuntimeException | Error noRoomToLog) {
      return false;
    }
  }

  private synchronized int nextLine() {
    long now = System.nanoTime();
    if (now - periodStart > PERIOD) {
      periodStart = now;
      lines = 0;
    }
    lines = Math.min(lines, LINES_PER_PERIOD) + 1;
    return lines;
  }
}
