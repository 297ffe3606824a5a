package dev.larder.internal.store;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.HashedQueue;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When to try again to reload the expired entries that have stood in for a failed load. The state
 * ends with its entry, so the cache's bound limits it. Needs the lock.
 */
public final class Retries {
  private static final long FIRST_DELAY = Duration.ofMillis(250).toNanos();
  private static final long LONGEST_DELAY = Duration.ofSeconds(30).toNanos();

  /** Without stale-if-error no entry stands in, so this stays empty and all caches can share it. */
  private static final Retries NEVER = new Retries(0);

  private static final class Retry extends HashedQueue.Node<Retry> {
    final Entry<?, ?> entry;
    long delay;
    long at = Long.MIN_VALUE;

    Retry(Entry<?, ?> entry) {
      super(System.identityHashCode(entry));
      this.entry = entry;
    }
  }

  private final HashedQueue<Retry> retries = new HashedQueue<>();
  private final long longestDelay;

  private Retries(long window) {
    longestDelay = Math.min(LONGEST_DELAY, window / 4);
  }

  /** Returns delays that are short enough for a few tries within this stale-if-error window. */
  public static Retries within(long window) {
    return window == 0 ? NEVER : new Retries(window);
  }

  /** Tells whether the entry's last reload failed too lately for another. */
  public boolean isBackingOff(Entry<?, ?> entry, long now) {
    Retry retry = find(entry);
    return retry != null && now < retry.at;
  }

  /** Tells whether a reload of the entry has ever failed or been overdue. */
  public boolean hasFailed(Entry<?, ?> entry) {
    return find(entry) != null;
  }

  /** Notes a failure that is no reason to put the next reload off. */
  public void noteFailure(Entry<?, ?> entry) {
    findOrAdd(entry);
  }

  /** Puts the next reload off, for twice as long as the last time. */
  public void backOff(Entry<?, ?> entry, long now) {
    Retry retry = findOrAdd(entry);
    retry.delay = Math.min(longestDelay, Math.max(FIRST_DELAY, 2 * retry.delay));
    retry.at = Clock.plus(now, retry.delay);
  }

  void forget(Entry<?, ?> entry) {
    Retry retry = find(entry);
    if (retry != null) {
      HashedQueue.remove(retry);
    }
  }

  void clear() {
    retries.clear();
  }

  private Retry findOrAdd(Entry<?, ?> entry) {
    Retry retry = find(entry);
    if (retry == null) {
      retry = new Retry(entry);
      retries.add(retry);
    }
    return retry;
  }

  private @Nullable Retry find(Entry<?, ?> entry) {
    Retry retry = retries.isEmpty() ? null : retries.withHash(System.identityHashCode(entry));
    while (retry != null && retry.entry != entry) {
      retry = retry.nextWithSameHash();
    }
    return retry;
  }
}
