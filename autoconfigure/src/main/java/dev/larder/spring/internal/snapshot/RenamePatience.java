package dev.larder.spring.internal.snapshot;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The pauses that one round of saves may spend on refused renames, over all its caches. */
final class RenamePatience {
  private static final int ATTEMPTS_PER_CACHE = 6;
  private static final long FIRST_PAUSE_MILLIS = 20;

  private long millisLeft = 3000;

  /** Pauses, twice as long after each attempt, or returns false if it is time to give up. */
  boolean pauseAfter(int attempt) {
    long millis = FIRST_PAUSE_MILLIS << (attempt - 1);
    if (attempt >= ATTEMPTS_PER_CACHE || millis > millisLeft) {
      return false;
    }
    millisLeft -= millis;
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
    return true;
  }
}
