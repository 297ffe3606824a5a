package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.read.Hits;
import dev.larder.internal.store.Claim;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Retries;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a reader gets when the look without the lock found nothing fresh: an entry that has
 * arrived since, an expired one that a stale setting allows, or a miss. Each read is counted.
 */
public final class Lookups<K, V> {
  /** A caller who is sent to reload by itself may never come back, so others wait only so long. */
  private static final long LONGEST_PATIENCE = Duration.ofSeconds(2).toNanos();

  private final Locking locking;
  private final Store<K, V> store;
  private final EntryTable<K, V> table;
  private final Claims<K, Load<K, V>> claims;
  private final Retries retries;
  private final ExpiryRules rules;
  private final Hits<K, V> hits;
  private final Counters counters;
  private final long patience;

  /** Makes the lookups of a cache with this stale-while-revalidate window. */
  public Lookups(
      Locking locking,
      Store<K, V> store,
      EntryTable<K, V> table,
      Claims<K, Load<K, V>> claims,
      Retries retries,
      ExpiryRules rules,
      Hits<K, V> hits,
      Counters counters,
      long revalidateWindow) {
    this.locking = locking;
    this.store = store;
    this.table = table;
    this.claims = claims;
    this.retries = retries;
    this.rules = rules;
    this.hits = hits;
    this.counters = counters;
    patience = Math.min(LONGEST_PATIENCE, revalidateWindow / 2);
  }

  /**
   * Returns the entry to serve to a caller who brings no loader. This takes the lock if need be.
   */
  public @Nullable Entry<K, V> read(K key, int hash) {
    if (table.get(key, hash) == null) {
      return counted(hash, null);
    }
    return locking.call(() -> read(key, hash, rules.now(), false));
  }

  /** Returns the entry to lease, which must be fresh and have a value. Needs the lock. */
  public @Nullable Entry<K, V> readForLease(K key, int hash, long now) {
    Entry<K, V> entry = store.find(key, hash, now);
    boolean served = entry != null && entry.value() != null && rules.use(entry, now);
    return counted(hash, served ? entry : null);
  }

  /** Returns the entry to serve to a caller who will otherwise load. Needs the lock. */
  @Nullable Entry<K, V> readForLoad(K key, int hash, long now) {
    return read(key, hash, now, true);
  }

  /** Returns the entry that stands in for a failed load, and delays the next. Needs the lock. */
  @Nullable Entry<K, V> standIn(K key, int hash) {
    long now = rules.now();
    Entry<K, V> entry = table.get(key, hash);
    if (entry == null || !rules.mayStandInForFailure(entry, now)) {
      return null;
    }
    retries.backOff(entry, now);
    rules.touch(entry, now);
    counters.countStaleOnError();
    return entry;
  }

  private @Nullable Entry<K, V> read(K key, int hash, long now, boolean willLoad) {
    Entry<K, V> entry = store.find(key, hash, now);
    boolean served = entry != null && (rules.use(entry, now) || useStale(entry, now, willLoad));
    return counted(hash, served ? entry : null);
  }

  private boolean useStale(Entry<K, V> entry, long now, boolean willLoad) {
    boolean served;
    if (rules.mayServeWhileReloading(entry, now)) {
      served = isBeingReloaded(entry, now) || retries.isBackingOff(entry, now);
      if (!served && !willLoad) {
        // The cache cannot see this caller's reload, so it claims the key on the caller's behalf.
        claims.take(entry.key(), entry.hash()).begin(now);
      }
    } else if (rules.mayServeOnce(entry, now)) {
      store.handOver(entry);
      served = true;
    } else {
      served =
          willLoad && rules.mayStandInForFailure(entry, now) && retries.isBackingOff(entry, now);
    }
    if (served) {
      rules.touch(entry, now);
      counters.countStaleHit();
    }
    return served;
  }

  private boolean isBeingReloaded(Entry<K, V> entry, long now) {
    Claim<K, Load<K, V>> claim = claims.find(entry.key(), entry.hash());
    if (claim == null) {
      return false;
    }
    Load<K, V> load = claim.load();
    if (load != null && !load.isQueued()) {
      return !load.task.isRunByThisThread();
    }
    return now < Clock.plus(claim.began(), patience);
  }

  private @Nullable Entry<K, V> counted(int hash, @Nullable Entry<K, V> entry) {
    if (entry == null) {
      hits.recordMiss(hash);
    } else {
      hits.recordHit(entry);
    }
    return entry;
  }
}
