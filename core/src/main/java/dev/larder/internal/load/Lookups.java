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

  /** What a reader does after a miss. */
  private enum AfterMiss {
    /** Whatever it likes: the cache learns at most of a put. */
    UNKNOWN,
    /** Begins a fill, and reports a failure to it. */
    FILLS,
    /** Begins or joins a load, in the same hold of the lock. */
    LOADS
  }

  private final Locking locking;
  private final Store<K, V> store;
  private final EntryTable<K, V> table;
  private final Claims<K, Load<K, V>> claims;
  private final Retries retries;
  private final ExpiryRules rules;
  private final Hits<K, V> hits;
  private final Counters counters;
  private final long loadTimeout;
  private final long patience;
  private final long patienceWithRetry;

  /** Makes the lookups of a cache with this stale-while-revalidate window and load timeout. */
  public Lookups(
      Locking locking,
      Store<K, V> store,
      EntryTable<K, V> table,
      Claims<K, Load<K, V>> claims,
      Retries retries,
      ExpiryRules rules,
      Hits<K, V> hits,
      Counters counters,
      long revalidateWindow,
      long loadTimeout) {
    this.locking = locking;
    this.store = store;
    this.table = table;
    this.claims = claims;
    this.retries = retries;
    this.rules = rules;
    this.hits = hits;
    this.counters = counters;
    this.loadTimeout = loadTimeout;
    patience = Math.min(LONGEST_PATIENCE, revalidateWindow / 2);
    patienceWithRetry = loadTimeout == Clock.NEVER ? LONGEST_PATIENCE : loadTimeout;
  }

  /**
   * Returns the entry to serve to a caller who brings no loader. This takes the lock if need be.
   *
   * @param willFill whether a miss will begin a fill that hears of the source's failure
   */
  public @Nullable Entry<K, V> read(K key, int hash, boolean willFill) {
    if (table.get(key, hash) == null) {
      return counted(key, hash, null);
    }
    AfterMiss next = willFill ? AfterMiss.FILLS : AfterMiss.UNKNOWN;
    return locking.call(() -> read(key, hash, rules.now(), next));
  }

  /** Returns the entry to lease, which must be fresh and have a value. Needs the lock. */
  public @Nullable Entry<K, V> readForLease(K key, int hash, long now) {
    Entry<K, V> entry = store.find(key, hash, now);
    if (entry == null || entry.value() == null || !rules.use(entry, now)) {
      return counted(key, hash, null);
    }
    hits.recordLease(entry);
    return entry;
  }

  /** Returns the entry to serve to a caller who will otherwise load. Needs the lock. */
  @Nullable Entry<K, V> readForLoad(K key, int hash, long now) {
    return read(key, hash, now, AfterMiss.LOADS);
  }

  /** Tells whether {@link #lookAgain} would find an entry. Needs the lock. */
  boolean canServe(K key, int hash, long now) {
    Entry<K, V> entry = store.find(key, hash, now);
    // Without patience only a load counts as a try. A bare claim may be this very caller's.
    return entry != null && (rules.isServable(entry, now) || standsInAlready(entry, now, 0));
  }

  /** Returns the entry for a caller whose miss is counted, and who has waited. Needs the lock. */
  @Nullable Entry<K, V> lookAgain(K key, int hash, long now) {
    Entry<K, V> entry = canServe(key, hash, now) ? table.get(key, hash) : null;
    if (entry != null && !rules.use(entry, now)) {
      counters.countStaleOnError();
    }
    return entry;
  }

  private @Nullable Entry<K, V> read(K key, int hash, long now, AfterMiss next) {
    Entry<K, V> entry = store.find(key, hash, now);
    boolean served = entry != null && (rules.use(entry, now) || useStale(entry, now, next));
    return counted(key, hash, served ? entry : null);
  }

  private boolean useStale(Entry<K, V> entry, long now, AfterMiss next) {
    boolean served;
    if (rules.mayServeWhileReloading(entry, now)) {
      served =
          isBeingReloaded(entry, now, patience)
              || retries.isBackingOff(entry, now)
              || standsInAlready(entry, now, patienceWithRetry);
      if (!served && next != AfterMiss.LOADS) {
        // The caller's reload has yet to show, if it ever does, so the key is claimed on its
        // behalf.
        claims.take(entry.key(), entry.hash(), null).presumeBegun(now);
      }
    } else if (rules.mayServeOnce(entry, now)) {
      store.handOver(entry, now);
      served = true;
    } else {
      served = next != AfterMiss.UNKNOWN && standsInAlready(entry, now, patienceWithRetry);
    }
    if (served) {
      rules.touch(entry, now);
      counters.countStaleHit();
    }
    return served;
  }

  /** Once a source has failed, one caller at a time tries it again, and the others do not wait. */
  private boolean standsInAlready(Entry<K, V> entry, long now, long patience) {
    return rules.mayStandInForFailure(entry, now)
        && retries.hasFailed(entry)
        && (retries.isBackingOff(entry, now) || isBeingReloaded(entry, now, patience));
  }

  private boolean isBeingReloaded(Entry<K, V> entry, long now, long patience) {
    Claim<K, Load<K, V>> claim = claims.find(entry.key(), entry.hash());
    if (claim == null) {
      return false;
    }
    Load<K, V> load = claim.load();
    if (load != null && load.hasBegun()) {
      return !load.task.isRunByThisThread() && now < Clock.plus(load.began, loadTimeout);
    }
    return now < Clock.plus(claim.began(), patience);
  }

  private @Nullable Entry<K, V> counted(K key, int hash, @Nullable Entry<K, V> entry) {
    if (entry == null) {
      hits.recordMiss(hash);
      store.journal().narrator().missed(key);
    } else {
      hits.recordHit(entry);
    }
    return entry;
  }
}
