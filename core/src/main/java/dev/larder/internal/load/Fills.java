package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Intake;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Journal;
import dev.larder.internal.journal.Origin;
import dev.larder.internal.store.Claim;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.Task;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes a claim for a {@link Fill}, and stores the value under it. Every load stores this way. */
public final class Fills<K, V> {
  private final Locking locking;
  private final Store<K, V> store;
  private final Claims<K, Load<K, V>> claims;
  private final Intake<K, V> intake;
  private final ExpiryRules rules;
  private final Disposals<K, V> disposals;
  private final Fallbacks<K, V> fallbacks;
  private final Timeouts<K, V> timeouts;
  private final SourceCalls calls;

  public Fills(
      Locking locking,
      Store<K, V> store,
      Claims<K, Load<K, V>> claims,
      Intake<K, V> intake,
      ExpiryRules rules,
      Disposals<K, V> disposals,
      Fallbacks<K, V> fallbacks,
      Timeouts<K, V> timeouts,
      SourceCalls calls) {
    this.locking = locking;
    this.store = store;
    this.claims = claims;
    this.intake = intake;
    this.rules = rules;
    this.disposals = disposals;
    this.fallbacks = fallbacks;
    this.timeouts = timeouts;
    this.calls = calls;
  }

  /**
   * Begins a fill for a caller that will now read the source by itself.
   *
   * @param missed whether the caller has looked, so that a fresh entry must be newer than its miss
   */
  public Fill<V> begin(K key, boolean missed) {
    ClaimedFill<K, V> fill = new ClaimedFill<>(this, key);
    long now = rules.now();
    locking.lock();
    try {
      // Looking also sends a value that is past its last window to its hook, ahead of the source.
      Entry<K, V> entry = store.find(key, fill.hash, now);
      // A write since the miss had no claim to void, so the fill is void from the start.
      if (!missed || entry == null || !rules.isServable(entry, now)) {
        claim(fill);
      }
      start(fill, now);
    } finally {
      locking.unlock().run();
    }
    return fill;
  }

  /** Makes the fill a holder of its key's claim. Needs the lock. */
  void claim(ClaimedFill<K, V> fill) {
    keep(fill, claims.take(fill.key, fill.hash, null));
  }

  /** As {@link #claim}, and lets other callers find the load. */
  void claimAndShare(Load<K, V> load) {
    keep(load, claims.take(load.key, load.hash, load));
  }

  private void keep(ClaimedFill<K, V> fill, Claim<K, Load<K, V>> claim) {
    fill.claim = claim;
    fill.claimedKey = claim.key();
  }

  /** Notes that the fetch begins now. Needs the lock. */
  void start(ClaimedFill<K, V> fill, long now) {
    fill.began = now;
    fill.tagMark = claims.tagEvictions().mark();
    if (fill.claim != null) {
      fill.claim.begin(now);
    }
  }

  /** Gives the fill's claim back, if it has one. Needs the lock. */
  void release(ClaimedFill<K, V> fill) {
    if (fill.claim != null) {
      if (fill instanceof Load<K, V> load) {
        claims.detach(fill.claim, load);
      }
      claims.release(fill.claim);
      fill.claim = null;
      fill.claimedKey = null;
      fill.ended();
    }
  }

  /** Keeps further callers from finding the load. */
  void stopSharing(Load<K, V> load) {
    locking.lock();
    try {
      withhold(load);
    } finally {
      locking.unlock().run();
    }
  }

  /** As {@link #stopSharing}, and tells whether the load was shared. Needs the lock. */
  boolean withhold(Load<K, V> load) {
    Claim<K, Load<K, V>> claim = load.claim;
    if (claim == null || claim.load() != load) {
      return false;
    }
    claims.detach(claim, load);
    return true;
  }

  /** Undoes {@link #withhold}, unless the key has changed or has another load by now. */
  void share(Load<K, V> load) {
    locking.run(
        () -> {
          Claim<K, Load<K, V>> claim = load.usableClaim();
          if (claim != null
              && claim.load() == null
              && claim.isValidFor(load.key, load.hash)
              && !load.task.hasOutcome()) {
            claimAndShare(load);
            claims.release(claim);
          }
        });
  }

  Tags tagsFor(K key) {
    return intake.tagsFor(key);
  }

  boolean isValid(ClaimedFill<K, V> fill, Tags tags) {
    return locking.call(
        () -> {
          Claim<K, ?> claim = fill.usableClaim();
          return claim != null && claim.isValidFor(fill.key, fill.hash) && !isOutdated(fill, tags);
        });
  }

  private boolean isOutdated(ClaimedFill<K, V> fill, Tags tags) {
    return claims.tagEvictions().hit(tags, fill.tagMark);
  }

  boolean isLate(ClaimedFill<K, V> fill) {
    return locking.call(() -> isLate(fill, rules.now()));
  }

  private boolean isLate(ClaimedFill<K, V> fill, long now) {
    Claim<K, ?> claim = fill.usableClaim();
    return claim != null
        && claim.began() > fill.began
        && (fill.isRefresh() || timeouts.isOverdue(fill, now));
  }

  void keepStale(ClaimedFill<K, V> fill, @Nullable V value, Duration ttlLeft, Tags tags) {
    Offer<K, V> offer = intake.prepareOrLog(fill.key, value, ttlLeft, tags);
    locking.run(
        () -> {
          Claim<K, ?> claim = fill.claim;
          boolean wanted =
              claim != null
                  && !claim.isAnswered()
                  && !isOutdated(fill, tags)
                  && store.find(fill.key, fill.hash, offer.now()) == null;
          if (store.fill(wanted ? claim : null, offer, false, true)) {
            store.journal().copied(offer, null);
          }
        });
  }

  boolean complete(
      ClaimedFill<K, V> fill, @Nullable V value, @Nullable Duration exactTtl, Tags tags) {
    Origin origin = fill.isRefresh() ? Origin.REFRESH : Origin.LOAD;
    return store(fill, intake.prepareOrLog(fill.key, value, exactTtl, tags), origin, null);
  }

  boolean completeWithCopy(
      ClaimedFill<K, V> fill,
      @Nullable V value,
      Duration ttlLeft,
      @Nullable Duration ttl,
      Tags tags) {
    return store(fill, intake.prepareCopy(fill.key, value, ttlLeft, ttl, tags), Origin.REDIS, ttl);
  }

  @Nullable Entry<K, V> fail(ClaimedFill<K, V> fill, Throwable failure, boolean mayRetry) {
    Entry<K, V> stale = null;
    locking.lock();
    try {
      try {
        stale = fallbacks.afterFailure(fill, failure);
      } finally {
        if (stale != null || !mayRetry) {
          release(fill);
        }
      }
    } finally {
      unlock(fill);
    }
    if (fill.isRefresh() || stale != null) {
      fallbacks.logHidden(fill, failure);
    }
    return stale;
  }

  void end(ClaimedFill<K, V> fill, boolean sourceHasNothing) {
    // A fill that has given its claim back never gets another, so this needs no lock.
    if (fill.claim == null) {
      fill.wakeWaiters();
      return;
    }
    locking.lock();
    try {
      if (sourceHasNothing) {
        store.journal().narrator().fetchedNothing(fill.key, rules.now() - fill.began, null);
        store.fillWithNothing(fill.usableClaim(), fill.key, fill.hash, fill.began);
      }
      release(fill);
    } finally {
      unlock(fill);
    }
  }

  Entry<K, V> timeOut(ClaimedFill<K, V> fill) {
    return timeouts.giveUp(fill);
  }

  <T extends @Nullable Object> CompletableFuture<T> limit(
      ClaimedFill<K, V> fill, CompletableFuture<T> waiter, Function<@Nullable V, T> adapt) {
    return timeouts.limitFromNow(fill, waiter, adapt);
  }

  @Nullable Task<Void> runRemovalHooks(ClaimedFill<K, V> fill) {
    return disposals.runHooksOf(fill.key, fill.hash);
  }

  CompletableFuture<?> whenRemovalHooksDone(ClaimedFill<K, V> fill) {
    return disposals.whenHooksDone(fill.key, fill.hash);
  }

  long now() {
    return rules.now();
  }

  SourceCall beginCall(long since, boolean refresh) {
    return calls.begin(since, refresh);
  }

  /** Stores a value, whose whole TTL is given if it is a copy and that is known. */
  private boolean store(
      ClaimedFill<K, V> fill, Offer<K, V> offer, Origin origin, @Nullable Duration ttl) {
    locking.lock();
    try {
      // The claim stays valid for a fetch that began after an eviction which outdates this one.
      boolean outdated = isOutdated(fill, offer.tags());
      Claim<K, Load<K, V>> claim = outdated ? null : fill.usableClaim();
      if (!outdated) {
        fill.provedCurrent();
      }
      // A late value is better than none, but must not shut out the try that began after it.
      boolean late = isLate(fill, offer.now());
      if (claim != null && late) {
        claim.answered(fill.began);
      }
      boolean stored = store.fill(claim, offer, fill.deliver(offer), late);
      release(fill);
      Journal journal = store.journal();
      if (stored && origin == Origin.REDIS) {
        journal.copied(offer, ttl);
      } else if (stored) {
        journal.loaded(offer, origin);
      }
      journal.narrator().fetched(fill.key, origin, offer.now() - fill.began, stored);
      return stored;
    } finally {
      unlock(fill);
    }
  }

  private void unlock(ClaimedFill<K, V> fill) {
    Runnable hooks = locking.unlock();
    fill.wakeWaiters();
    hooks.run();
  }
}
