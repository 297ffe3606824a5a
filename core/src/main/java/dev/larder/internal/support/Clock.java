package dev.larder.internal.support;

import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A cache's time: nanoseconds since it was built, with arithmetic that cannot overflow. */
public final class Clock {
  /** A time that never comes, and a span that never ends. About 292 years count as that. */
  public static final long NEVER = Long.MAX_VALUE;

  private static final long MAX_SECONDS = NEVER / 1_000_000_000;

  private final @Nullable LongSupplier source;
  private final long origin;

  /** Makes a clock on this source of nanoseconds, or for null on the system's. */
  public Clock(@Nullable LongSupplier source) {
    this.source = source;
    origin = read();
  }

  public long now() {
    return read() - origin;
  }

  /** Tells whether this is the system's clock, which unlike a test's does not leap. */
  public boolean isSteady() {
    return source == null;
  }

  /** Returns the span in nanoseconds, where null is {@link #NEVER}. */
  public static long nanos(@Nullable Duration span) {
    if (span == null || span.toSeconds() >= MAX_SECONDS) {
      return NEVER;
    }
    return span.toSeconds() <= -MAX_SECONDS ? -NEVER : span.toNanos();
  }

  public static long plus(long time, long span) {
    return span > 0 && (span == NEVER || time > NEVER - span) ? NEVER : time + span;
  }

  /** Returns the time left, or null if the deadline never comes. */
  public static @Nullable Duration until(long deadline, long now) {
    return deadline == NEVER ? null : Duration.ofNanos(deadline - now);
  }

  private long read() {
    return source == null ? System.nanoTime() : source.getAsLong();
  }
}
