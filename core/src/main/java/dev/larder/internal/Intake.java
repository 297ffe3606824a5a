package dev.larder.internal;

import static dev.larder.internal.Clock.NEVER;

import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.Weigher;
import dev.larder.internal.memory.MemoryEstimator;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Turns a value into an {@link Offer}. This runs user code, so the lock must not be held. */
final class Intake<K, V> {
  /** An entry, its links, its weight and its share of the table. */
  private static final long ENTRY_BYTES = 68;

  private final Store<K, V> store;
  private final Lifetimes lifetimes;
  private final Failures failures;
  private final Entry.Factory<K, V> entries;
  private final @Nullable Hooks<? super K, ? super V> hooks;
  private final @Nullable Weigher<? super K, ? super V> weigher;
  private final @Nullable Expiry<? super K, ? super V> expiry;
  private final boolean inBytes;
  private final long ttl;
  private final double jitter;

  Intake(EngineBuilder<K, V> settings, Store<K, V> store) {
    this.store = store;
    lifetimes = store.lifetimes;
    failures = store.failures;
    entries = settings.entries;
    hooks = settings.hooks;
    weigher = settings.weigher;
    expiry = settings.expiry;
    inBytes = settings.unit == WeightUnit.BYTES;
    ttl = Clock.nanos(settings.ttl);
    jitter = settings.ttlJitter;
  }

  /** Runs the insert or reuse hook, then the weigher, then the expiry unless a TTL is given. */
  Offer<K, V> prepare(K key, @Nullable V value, @Nullable Duration exactTtl) {
    int hash = EntryTable.hash(key);
    if (hooks != null && value != null) {
      announce(hooks, key, hash, value);
    }
    long weight = 0;
    long life = 0;
    IllegalArgumentException failure = null;
    String running = "the weigher";
    try {
      weight = weigh(key, value);
      running = "the expiry";
      life = exactTtl != null ? Clock.nanos(exactTtl) : ttlOf(key, value);
    } catch (Throwable cause) {
      failures.count();
      String message = running + " failed, so the value was refused: " + cause;
      failure = new IllegalArgumentException(failures.describe(message), cause);
    }
    long now = lifetimes.now();
    Entry<K, V> entry = entries.create(key, hash, value, Clock.plus(now, life), lifetimes.idles());
    lifetimes.startIdling(entry, now, NEVER);
    return new Offer<>(entry, weight, now, failure);
  }

  /** As {@link #prepare}, for callers that a failure is not thrown to. */
  Offer<K, V> prepareOrLog(K key, @Nullable V value, @Nullable Duration exactTtl) {
    Offer<K, V> offer = prepare(key, value, exactTtl);
    if (offer.failure() != null) {
      failures.log("a value was not cached", offer.failure());
    }
    return offer;
  }

  /** Returns the TTL that the settings give this value, which is zero if the expiry fails. */
  @Nullable Duration ttlFor(K key, @Nullable V value) {
    try {
      return Clock.until(ttlOf(key, value), 0);
    } catch (Throwable failure) {
      failures.report("the expiry failed, so the value counts as expired", failure);
      return Duration.ZERO;
    }
  }

  private long ttlOf(K key, @Nullable V value) {
    if (expiry != null) {
      Duration own = value == null ? expiry.ttlOfNull(key) : expiry.ttl(key, value);
      if (own != null) {
        return jittered(Clock.nanos(own));
      }
    }
    return jittered(ttl);
  }

  long jittered(long nanos) {
    if (jitter == 0 || nanos == NEVER || nanos <= 0) {
      return nanos;
    }
    return nanos - (long) (nanos * jitter * ThreadLocalRandom.current().nextDouble());
  }

  private void announce(Hooks<? super K, ? super V> hooks, K key, int hash, V value) {
    Entry<K, V> old = store.find(key, hash);
    if (old == null || lifetimes.isExpired(old, lifetimes.now())) {
      failures.guard("the insert hook", () -> hooks.onInsert(key, value));
    } else {
      failures.guard("the reuse hook", () -> hooks.onReuse(key, value));
    }
  }

  private long weigh(K key, @Nullable V value) {
    if (weigher != null && value != null) {
      long weight = weigher.weigh(key, value);
      if (weight < 0) {
        throw new IllegalArgumentException("The weight " + weight + " is negative");
      }
      return weight;
    }
    // A cached null weighs something even where no weigher sees it, or misses would fill the heap.
    return inBytes ? ENTRY_BYTES + MemoryEstimator.estimate(key, value) : 1;
  }
}
