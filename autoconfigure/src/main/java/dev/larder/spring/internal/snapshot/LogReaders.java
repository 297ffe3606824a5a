package dev.larder.spring.internal.snapshot;

import java.time.Duration;

/** Who else may have to read a finished log, which decides how long it stays on disk. */
enum LogReaders {
  /** No other process is in the directory. */
  NONE,

  /** The others read logs as they are written, so the {@link #GRACE} is enough for them. */
  PROMPT,

  /** One is of release d95b9a6, which reads a log only once its writer has ended. */
  LATE;

  static final Duration GRACE = Duration.ofSeconds(10);

  /** Tells whether they can do without the log at this {@link Host#nanoTime}. */
  boolean areDoneWith(FinishedLog log, long time) {
    return switch (this) {
      case NONE -> true;
      case PROMPT -> time - log.since() >= GRACE.toNanos();
      case LATE -> false;
    };
  }
}
