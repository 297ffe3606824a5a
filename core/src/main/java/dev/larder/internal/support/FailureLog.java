package dev.larder.internal.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells of what goes wrong in one cache where no caller hears of it: failures of user code, and
 * {@link Trouble}s. It never logs a key. No method throws, not even with the heap or the stack
 * exhausted, since each is called on the way out of something that must be finished.
 */
public final class FailureLog implements Runnable {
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

  private static final Sighting[] NO_SIGHTINGS = {};

  private final String cache;
  private final HookThreads threads;
  private volatile boolean hasNews;

  // The rest is guarded by this object's monitor.
  private long failures;
  private boolean tellerQueued;

  /** By the trouble's ordinal. Most caches never have one, so these are made with the first. */
  private Sighting[] sightings = NO_SIGHTINGS;

  /** A bit for each trouble that was noted while there was no memory for that. */
  private int unfiled;

  private @Nullable Throwable unfiledCause;
  private long periodStart = System.nanoTime();
  private int lines;

  // The latest failure of user code. Its message could hold a key, so only its class is kept.
  private @Nullable String failed;
  private Class<?> failedWith = Throwable.class;
  private long failedAt;

  public FailureLog(String cacheName, HookThreads threads) {
    this.threads = threads;
    cache = cacheName;
  }

  /** Counts and logs a failure of user code. */
  public void report(String message, Throwable failure) {
    count();
    log(message, failure);
  }

  public synchronized void count() {
    failures++;
  }

  public synchronized long failures() {
    return failures;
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
    return "Cache '" + printable(cache) + "': " + message;
  }

  /** Notes a trouble, for {@link #tellNews} to log. This may be called under the cache's lock. */
  @SuppressWarnings("EnumOrdinal")
  public synchronized void note(Trouble trouble, @Nullable Throwable cause) {
    unfiled |= 1 << trouble.ordinal();
    unfiledCause = cause;
    file();
  }

  /** Logs the troubles that have begun since the last call. No lock may be held. */
  public void tellNews() {
    if (hasNews) {
      hasNews = false;
      file();
      for (int i = 0; i < TROUBLES.length; i++) {
        tell(i);
      }
    }
  }

  /** As {@link #tellNews}, for a thread that all caches depend on: writing to a log can block. */
  public void tellNewsInBackground() {
    if (hasNews && setTellerQueued(true) && !threads.offer(this)) {
      setTellerQueued(false);
    }
  }

  /** Is that background task, so that queueing it needs no object. */
  @Override
  public void run() {
    setTellerQueued(false);
    tellNews();
  }

  /** Returns the last minute's troubles and latest failure, each with its cause. This may throw. */
  public synchronized List<String> troubles() {
    file();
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

  private static String printable(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (Character.isISOControl(chars[i]) || chars[i] == '\u2028' || chars[i] == '\u2029') {
        chars[i] = '?';
      }
    }
    return new String(chars);
  }

  /** Turns the noted troubles into sightings, or else leaves them for the next call. */
  private synchronized void file() {
    if (unfiled == 0 || !makeSightings()) {
      return;
    }
    long now = System.nanoTime();
    for (; unfiled != 0; unfiled &= unfiled - 1) {
      Sighting sighting = sightings[Integer.numberOfTrailingZeros(unfiled)];
      if (!sighting.lastsUntil(now)) {
        sighting.untold = true;
        sighting.cause = unfiledCause;
        hasNews = true;
      }
      sighting.ever = true;
      sighting.at = now;
    }
    unfiledCause = null;
  }

  private boolean makeSightings() {
    try {
      if (sightings.length == 0) {
        Sighting[] made = new Sighting[TROUBLES.length];
        for (int i = 0; i < made.length; i++) {
          made[i] = new Sighting();
        }
        sightings = made;
      }
      return true;
    } catch (OutOfMemoryError e) {
      hasNews = true;
      return false;
    }
  }

  /** Returns whether the flag has changed. */
  private synchronized boolean setTellerQueued(boolean queued) {
    boolean was = tellerQueued;
    tellerQueued = queued;
    return was != queued;
  }

  private void tell(int index) {
    Sighting sighting;
    Throwable cause;
    synchronized (this) {
      if (index >= sightings.length || !sightings[index].untold) {
        return;
      }
      sighting = sightings[index];
      sighting.untold = false;
      cause = sighting.cause;
    }
    if (!write(TROUBLES[index].text, "", cause)) {
      synchronized (this) {
        sighting.untold = true;
        hasNews = true;
      }
    }
  }

  private boolean write(String message, String ending, @Nullable Throwable cause) {
    try {
      LOG.log(System.Logger.Level.WARNING, describe(message + ending), cause);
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
