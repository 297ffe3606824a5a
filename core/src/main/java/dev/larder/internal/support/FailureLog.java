package dev.larder.internal.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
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

  private static final Pattern LINE_BREAKING = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

  private final String cache;
  private final HookThreads threads;
  private volatile boolean hasNews;

  // The rest is guarded by this object's monitor.
  private long failures;
  private boolean tellerQueued;

  // A bit or an element for each trouble, by its ordinal. Objects would cost each cache 300 bytes.
  private int everSeen;
  private int untold;
  private final int[] secondLastSeen = new int[TROUBLES.length];

  /** The latest trouble to begin with a cause, and that cause. */
  private @Nullable Trouble caused;

  private @Nullable Throwable cause;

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
    return "Cache '" + printableName() + "': " + message;
  }

  /** Notes a trouble, for {@link #tellNews} to log. This may be called under the cache's lock. */
  @SuppressWarnings("EnumOrdinal")
  public synchronized void note(Trouble trouble, @Nullable Throwable cause) {
    int index = trouble.ordinal();
    if (!lasts(index)) {
      untold |= 1 << index;
      hasNews = true;
      if (cause != null) {
        this.caused = trouble;
        this.cause = cause;
      }
    }
    everSeen |= 1 << index;
    secondLastSeen[index] = second();
  }

  /** Logs the troubles that have begun since the last call. No lock may be held. */
  public void tellNews() {
    if (hasNews) {
      hasNews = false;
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
    long now = System.nanoTime();
    List<String> present = new ArrayList<>();
    for (int i = 0; i < TROUBLES.length; i++) {
      Throwable why = causeOf(i);
      if (lasts(i)) {
        present.add(TROUBLES[i].text + (why == null ? "" : ": " + why.getClass().getName()));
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

  private boolean lasts(int index) {
    return (everSeen & 1 << index) != 0
        && second() - secondLastSeen[index] < TimeUnit.NANOSECONDS.toSeconds(PERIOD);
  }

  private @Nullable Throwable causeOf(int index) {
    return TROUBLES[index] == caused ? cause : null;
  }

  private static int second() {
    return (int) TimeUnit.NANOSECONDS.toSeconds(System.nanoTime());
  }

  private String printableName() {
    return LINE_BREAKING.matcher(cache).replaceAll("?");
  }

  /** Returns whether the flag has changed. */
  private synchronized boolean setTellerQueued(boolean queued) {
    boolean was = tellerQueued;
    tellerQueued = queued;
    return was != queued;
  }

  private void tell(int index) {
    Throwable why;
    synchronized (this) {
      if ((untold & 1 << index) == 0) {
        return;
      }
      untold &= ~(1 << index);
      why = causeOf(index);
    }
    if (!write(TROUBLES[index].text, "", why)) {
      synchronized (this) {
        untold |= 1 << index;
        hasNews = true;
      }
    }
  }

  private boolean write(String message, String ending, @Nullable Throwable cause) {
    try {
      String line = "Cache '" + printableName() + "': " + message + ending;
      LOG.log(System.Logger.Level.WARNING, line, cause);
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
