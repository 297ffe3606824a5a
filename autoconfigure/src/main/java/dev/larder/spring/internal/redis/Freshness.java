package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/**
 * Decides whether local entries may be served: only while the last moment at which this instance is
 * known to have had every change lies within {@code max-staleness}. A thread of its own calls
 * {@link #review}, so that a hit need not read the clock. Turning the caches off allocates nothing,
 * so it works on a full heap too.
 */
final class Freshness {
  private static final Log LOG = LogFactory.getLog(Freshness.class);

  private static final Duration LONGEST_POLL = Duration.ofMillis(500);
  private static final Duration SHORTEST = Duration.ofMillis(1);

  /** Redis ends a blocked read only on its next tick, by default a tenth of a second. */
  private static final Duration SLACK = Duration.ofMillis(250);

  /** The time between heartbeats, which is also the longest that a read blocks. */
  final Duration poll;

  /** How often {@link #review} must run. */
  final Duration tick;

  private final long limitNanos;
  private final LongSupplier nanoTime;
  private final List<Consumer<Boolean>> caches = new ArrayList<>();
  private volatile long confirmed;
  private volatile boolean serving = true;

  /**
   * Whether every cache has heard the verdict. If telling one fails, the next review repeats it.
   */
  private boolean allTold = true;

  private boolean suspended;
  private long suspendedAt;

  Freshness(Duration maxStaleness, LongSupplier nanoTime) {
    this.poll = between(SHORTEST, maxStaleness.dividedBy(5), LONGEST_POLL);
    this.tick = between(SHORTEST, poll.dividedBy(5), LONGEST_POLL);
    this.limitNanos = TimeUnit.NANOSECONDS.convert(maxStaleness.minus(tick));
    this.nanoTime = nanoTime;
    // The caches start empty, which is up to date.
    this.confirmed = nanoTime.getAsLong();
  }

  long now() {
    return nanoTime.getAsLong();
  }

  /** Tells a cache whether it may serve, at once and whenever that changes. */
  synchronized void subscribe(Consumer<Boolean> cache) {
    caches.add(cache);
    cache.accept(serving);
  }

  synchronized void unsubscribe(Consumer<Boolean> cache) {
    caches.remove(cache);
  }

  /** Records that every change which had reached Redis by that moment is applied. */
  void confirm(long moment) {
    synchronized (this) {
      confirmed = moment;
      suspended = suspended && moment - suspendedAt <= 0;
    }
    review();
  }

  /**
   * Stops serving until a later heartbeat. A checkpoint may follow, and no clock measures those.
   */
  synchronized void suspend() {
    suspended = true;
    suspendedAt = now();
    decide();
  }

  void review() {
    boolean fresh;
    synchronized (this) {
      if (!decide()) {
        return;
      }
      fresh = serving;
    }
    if (fresh) {
      LOG.info("Caught up with Redis: clustered caches serve their local entries again");
    } else {
      LOG.warn(
          "Out of touch with Redis for longer than larder.cluster.max-staleness: clustered caches"
              + " miss until this instance has caught up");
    }
  }

  boolean isServing() {
    return serving;
  }

  /** Returns how far behind this instance may be. The wait of a healthy, idle read is no lag. */
  Duration lag(boolean connected) {
    Duration age = Duration.ofNanos(ageNanos());
    boolean idling = age.compareTo(poll.multipliedBy(2).plus(SLACK)) <= 0;
    return connected && serving && idling ? Duration.ZERO : age;
  }

  /** Returns whether the verdict has changed. */
  private synchronized boolean decide() {
    boolean fresh = !suspended && ageNanos() <= limitNanos;
    if (fresh == serving && allTold) {
      return false;
    }
    serving = fresh;
    allTold = false;
    // By index, since an iterator would be an allocation.
    for (int i = 0; i < caches.size(); i++) {
      caches.get(i).accept(fresh);
    }
    allTold = true;
    return true;
  }

  private long ageNanos() {
    long last = confirmed;
    return now() - last;
  }

  private static Duration between(Duration least, Duration wanted, Duration most) {
    if (wanted.compareTo(least) < 0) {
      return least;
    }
    return wanted.compareTo(most) > 0 ? most : wanted;
  }
}
