package dev.larder.internal;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;

/** Counts and logs the failures of user code that no caller is told of. It never logs a key. */
final class Failures {
  private static final Logger LOG = System.getLogger("dev.larder.Larder");

  /** A hook that fails on every entry must not drown the log. */
  private static final int LINES_PER_PERIOD = 20;

  private static final long PERIOD = Duration.ofMinutes(1).toNanos();

  private final String cache;
  private final Counters counters;
  private long periodStart = System.nanoTime();
  private int lines;

  Failures(String name, Counters counters) {
    cache = "Cache '" + name.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?") + "': ";
    this.counters = counters;
  }

  /** Runs user code whose failure must not stop the cache. */
  void guard(String what, Runnable callback) {
    try {
      callback.run();
    } catch (Throwable failure) {
      report(what + " failed", failure);
    }
  }

  void report(String message, Throwable failure) {
    count();
    log(message, failure);
  }

  void count() {
    counters.callbackFailures.increment();
  }

  void log(String message, Throwable failure) {
    int line = nextLine();
    try {
      if (line < LINES_PER_PERIOD) {
        LOG.log(Level.WARNING, describe(message), failure);
      } else if (line == LINES_PER_PERIOD) {
        LOG.log(Level.WARNING, describe(message + ". For a minute more are only counted"), failure);
      }
    } catch (StackOverflowError noRoomToLog) {
      // The failure was most likely one itself. It is counted, and the cache must go on.
    }
  }

  String describe(String message) {
    return cache + message;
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
