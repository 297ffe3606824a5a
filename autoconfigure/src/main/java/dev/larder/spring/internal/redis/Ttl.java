package dev.larder.spring.internal.redis;

import java.time.Duration;

/**
 * A life that began at a moment of {@link System#nanoTime}. No two machines' clocks are compared.
 */
record Ttl(Duration length, long start) {
  /** Redis refuses a TTL that overflows its clock, and Lua counts exactly only up to 2^53. */
  static final Duration LONGEST = Duration.ofDays(365_000);

  static Ttl fromNow(Duration length) {
    return new Ttl(length, System.nanoTime());
  }

  /** Returns the length, but no less than zero and no more than leaves room for a stale window. */
  static Duration bounded(Duration length) {
    Duration most = LONGEST.minusNanos(Long.MAX_VALUE);
    if (length.isNegative()) {
      return Duration.ZERO;
    }
    return length.compareTo(most) > 0 ? most : length;
  }

  Duration left() {
    return length.isNegative() ? length : length.minusNanos(System.nanoTime() - start);
  }

  /** Returns 0 once it has passed, and otherwise rounds up, so that the local copy ends first. */
  long millisLeft() {
    Duration left = left();
    if (left.isNegative() || left.isZero()) {
      return 0;
    }
    return left.compareTo(LONGEST) > 0 ? LONGEST.toMillis() : left.toMillis() + 1;
  }
}
