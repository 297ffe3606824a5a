package dev.larder.internal;

import dev.larder.internal.PendingLoads.Reload;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a reader gets when the quick look found nothing fresh: an entry that has arrived
 * since, an expired one that a stale setting allows, or a miss. Needs the lock.
 */
final class Lookups<K, V> {
  /** A caller who is sent to reload may never come back, so its claim lapses. */
  private static final long MAX_CLAIM = Duration.ofSeconds(2).toNanos();

  private static final long FIRST_BACK_OFF = Duration.ofMillis(250).toNanos();
  private static final long MAX_BACK_OFF = Duration.ofSeconds(30).toNanos();

  /** What a reader does after a miss. */
  enum OnMiss {
    /** Fetches the value in a way that the cache cannot see, if at all. */
    RETURN,
    LOAD_ALONE,
    LOAD_SHARED
  }

  private final Store<K, V> store;
  private final Lifetimes lifetimes;
  private final StaleWindows windows;

  Lookups(Store<K, V> store, StaleWindows windows) {
    this.store = store;
    this.lifetimes = store.lifetimes;
    this.windows = windows;
  }

  /** Returns the entry to serve, if any, and counts the hit or miss. */
  @Nullable Entry<K, V> read(K key, OnMiss onMiss) {
    long now = lifetimes.now();
    Entry<K, V> entry = store.findUnlessGone(key, now);
    boolean served = entry != null && (lifetimes.use(entry, now) || useStale(entry, now, onMiss));
    return counted(key, served ? entry : null);
  }

  /** As {@link #read} for a lease, which needs a fresh value. */
  @Nullable V readForLease(K key) {
    long now = lifetimes.now();
    Entry<K, V> entry = store.findUnlessGone(key, now);
    boolean served = entry != null && entry.value != null && lifetimes.use(entry, now);
    entry = counted(key, served ? entry : null);
    return entry == null ? null : entry.value;
  }

  /** Returns the entry that stands in for a failed load, if any, and delays the next try. */
  @Nullable Entry<K, V> standIn(K key) {
    long now = lifetimes.now();
    Entry<K, V> entry = store.find(key);
    if (entry == null || !isWithin(windows.ifError(), entry, now)) {
      return null;
    }
    Reload reload = store.pending.reload(key);
    long longest = Math.min(MAX_BACK_OFF, windows.ifError() / 4);
    reload.backOff = Math.min(longest, Math.max(FIRST_BACK_OFF, 2 * reload.backOff));
    reload.retryAt = Clock.plus(now, reload.backOff);
    lifetimes.touch(entry, now);
    store.counters.staleOnError++;
    return entry;
  }

  private boolean useStale(Entry<K, V> entry, long now, OnMiss onMiss) {
    boolean served;
    if (isWithin(windows.whileRevalidate(), entry, now)) {
      served = !claimReload(entry.key, now, onMiss);
    } else if (lifetimes.isServing()
        && now < Clock.plus(lifetimes.expiresAt(entry), windows.once())) {
      store.handOver(entry);
      served = true;
    } else {
      served =
          onMiss != OnMiss.RETURN
              && isWithin(windows.ifError(), entry, now)
              && now < store.pending.reload(entry.key).retryAt;
    }
    if (served) {
      lifetimes.touch(entry, now);
      store.counters.staleHits++;
    }
    return served;
  }

  /** Returns whether this reader is the one to reload. */
  private boolean claimReload(K key, long now, OnMiss onMiss) {
    Reload reload = store.pending.reload(key);
    Flight<K, V> flight = store.pending.flight(key);
    if ((flight != null && !flight.queued && !flight.isRunByThisThread())
        || now < reload.claimedUntil
        || now < reload.retryAt) {
      return false;
    }
    if (onMiss != OnMiss.LOAD_SHARED) {
      reload.claimedUntil = Clock.plus(now, Math.min(MAX_CLAIM, windows.whileRevalidate() / 2));
    }
    return true;
  }

  /** Tells whether the entry has passed its TTL by less than the window, and is not idle. */
  private boolean isWithin(long window, Entry<K, V> entry, long now) {
    return lifetimes.isServing()
        && now >= entry.deadline
        && now < Clock.plus(entry.deadline, window)
        && now < Lifetimes.idleDeadline(entry);
  }

  private @Nullable Entry<K, V> counted(K key, @Nullable Entry<K, V> entry) {
    if (entry == null) {
      store.recordMiss(EntryTable.hash(key));
    } else {
      store.recordHit(entry);
    }
    return entry;
  }
}
