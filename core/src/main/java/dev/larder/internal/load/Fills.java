package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Intake;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.store.Claim;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.Task;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes a claim for a {@link Fill}, and stores the value under it. Every load stores this way. */
public final class Fills<K, V> {
  private final Locking locking;
  private final Store<K, V> store;
  private final Claims<K, Load<K, V>> claims;
  private final Intake<K, V> intake;
  private final ExpiryRules rules;
  private final Disposals<K, V> disposals;
  private final Counters counters;

  public Fills(
      Locking locking,
      Store<K, V> store,
      Claims<K, Load<K, V>> claims,
      Intake<K, V> intake,
      ExpiryRules rules,
      Disposals<K, V> disposals,
      Counters counters) {
    this.locking = locking;
    this.store = store;
    this.claims = claims;
    this.intake = intake;
    this.rules = rules;
    this.disposals = disposals;
    this.counters = counters;
  }

  /** Begins a fill for a caller that has missed, and will now read the source by itself. */
  public Fill<V> begin(K key) {
    ClaimedFill<K, V> fill = new ClaimedFill<>(this, key);
    long now = rules.now();
    locking.lock();
    try {
      // Looking also sends a value that is past its last window to its hook, ahead of the source.
      Entry<K, V> entry = store.find(key, fill.hash, now);
      // A write since the miss had no claim to void, so the fill is void from the start.
      if (entry == null || !rules.isServable(entry, now)) {
        claim(fill);
      }
      start(fill, now);
    } finally {
      locking.unlock().run();
    }
    return fill;
  }

  /** Makes the fill a holder of its key's claim. Needs the lock. */
  Claim<K, Load<K, V>> claim(ClaimedFill<K, V> fill) {
    Claim<K, Load<K, V>> claim = claims.take(fill.key, fill.hash);
    fill.claim = claim;
    fill.claimedKey = claim.key();
    return claim;
  }

  /** Notes that the fetch begins now. Needs the lock. */
  void start(ClaimedFill<K, V> fill, long now) {
    fill.began = now;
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
    }
  }

  boolean isValid(ClaimedFill<K, V> fill) {
    return locking.call(() -> fill.claim != null && fill.claim.isValidFor(fill.key, fill.hash));
  }

  boolean complete(ClaimedFill<K, V> fill, @Nullable V value, @Nullable Duration exactTtl) {
    Offer<K, V> offer = intake.prepareOrLog(fill.key, value, exactTtl);
    locking.lock();
    try {
      boolean handedOut = fill.deliver(offer);
      boolean stored = store.fill(fill.claim, offer, handedOut);
      release(fill);
      return stored;
    } finally {
      Runnable hooks = locking.unlock();
      fill.wakeWaiters();
      hooks.run();
    }
  }

  void end(ClaimedFill<K, V> fill, boolean sourceHasNothing) {
    // A fill that has given its claim back never gets another, so this needs no lock.
    if (fill.claim == null) {
      return;
    }
    locking.lock();
    try {
      if (sourceHasNothing && fill.claim != null) {
        store.fillWithNothing(fill.claim, fill.key, fill.hash);
      }
      release(fill);
    } finally {
      locking.unlock().run();
    }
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

  void countLoad(long nanos, boolean succeeded) {
    counters.countLoad(nanos, succeeded);
  }
}
