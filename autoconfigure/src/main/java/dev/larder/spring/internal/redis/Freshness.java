package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Decides whether local entries may be served: only while the last moment at which this instance is
 * known to have had every change lies within {@code max-staleness}. A timer asks, so that a hit
 * does not have to.
 */
final class Freshness {
  private static final Duration LONGEST_POLL = Duration.ofMillis(500);
  private static final Duration SHORTEST = Duration.ofMillis(1);

  /** Redis ends a blocked read only on its next tick, by default a tenth of a second. */
  private static final Duration SLACK = Duration.ofMillis(250);

  /**
   * How long the follower lets a read block before it makes sure that the stream is still there.
   */
  final Duration poll;

  /** How often {@link #review} must run. */
  final Duration tick;

  private final Duration limit;
  private final LongSupplier nanoTime;
  private final Consumer<Boolean> onChange;
  private volatile long confirmed;
  private volatile boolean serving = true;

  Freshness(Duration maxStaleness, LongSupplier nanoTime, Consumer<Boolean> onChange) {
    this.poll = between(SHORTEST, maxStaleness.dividedBy(5), LONGEST_POLL);
    this.tick = between(SHORTEST, poll.dividedBy(5), LONGEST_POLL);
    this.limit = maxStaleness.minus(tick);
    this.nanoTime = nanoTime;
    this.onChange = onChange;
    // The caches start empty, which is up to date.
    this.confirmed = nanoTime.getAsLong();
  }

  long now() {
    return nanoTime.getAsLong();
  }

  /** Records that every change which had reached Redis by that moment is applied. */
  void confirm(long moment) {
    confirmed = moment;
    if (!serving) {
      review();
    }
  }

  synchronized void review() {
    boolean fresh = age().compareTo(limit) <= 0;
    if (fresh != serving) {
      serving = fresh;
      onChange.accept(fresh);
    }
  }

  /** Passes on the present verdict, in order with the changes of it. */
  synchronized void tell(Consumer<Boolean> newcomer) {
    newcomer.accept(serving);
  }

  boolean isServing() {
    return serving;
  }

  /** Returns how far behind this instance may be. The wait of a healthy, idle read is no lag. */
  Duration lag(boolean connected) {
    Duration age = age();
    boolean idling = age.compareTo(poll.multipliedBy(2).plus(SLACK)) <= 0;
    return connected && serving && idling ? Duration.ZERO : age;
  }

  private Duration age() {
    long last = confirmed;
    return Duration.ofNanos(now() - last);
  }

  private static Duration between(Duration least, Duration wanted, Duration most) {
    if (wanted.compareTo(least) < 0) {
      return least;
    }
    return wanted.compareTo(most) > 0 ? most : wanted;
  }
}
