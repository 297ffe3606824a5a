package dev.larder.spring.internal.cache;

import dev.larder.internal.Access;
import dev.larder.internal.load.Fill;
import dev.larder.internal.load.Loader;
import dev.larder.internal.load.Turns;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** Begins each {@link Miss} of one cache, unless the caller's transaction or reload bypasses it. */
final class Misses {

  /**
   * What a caller has after its turn has come: a value, or else a miss of its own.
   *
   * @param miss null too if the caller must bypass the cache
   */
  record Waited(@Nullable ValueWrapper found, @Nullable Miss miss) {}

  private final CacheAdapter adapter;
  private final Access<Object, Object> access;
  private final Tiers tiers;

  Misses(CacheAdapter adapter, Access<Object, Object> access, Tiers tiers) {
    this.adapter = adapter;
    this.access = access;
    this.tiers = tiers;
  }

  /** Claims a key for a caller who fetches its value itself, unless it must bypass the cache. */
  @Nullable Miss begin(Object key) {
    Isolation isolation = isolation(key);
    return isolation == null ? null : of(key, access.beginFill(key), isolation);
  }

  /** As {@link #begin}, for a caller who has not looked, and will replace what is there. */
  @Nullable Miss beginRefill(Object key) {
    Isolation isolation = adapter.isolation(key);
    return isolation == null ? null : of(key, access.beginRefill(key), isolation);
  }

  /** As {@link #begin}, but first waits, within the load timeout, for an earlier caller. */
  Waited takeTurn(Object key) {
    Isolation isolation = isolation(key);
    if (isolation != null && !isolation.alone()) {
      try {
        Turns.Outcome<Object> turn = access.takeTurn(key);
        Fill<Object> fill = turn.fill();
        return new Waited(
            (ValueWrapper) turn.entry(), fill == null ? null : of(key, fill, isolation));
      } catch (InterruptedException e) {
        // The method runs, and meets the interrupt as it would without a cache.
        Thread.currentThread().interrupt();
      }
    }
    return new Waited(null, begin(key));
  }

  /** Returns what the shared tier has, for a caller who will store nothing. */
  @Nullable ValueWrapper lookInTier(Object key) {
    Miss miss = tiers.shared() == null ? null : begin(key);
    if (miss == null) {
      return null;
    }
    ValueWrapper found = miss.lookFurther();
    miss.end();
    return found;
  }

  /** As {@link #lookInTier}, without blocking. Null if it is already clear that nothing comes. */
  @Nullable CompletableFuture<?> lookInTierAsync(Object key) {
    Miss miss = tiers.shared() == null ? null : begin(key);
    if (miss == null) {
      return null;
    }
    CompletableFuture<?> found = miss.lookFurtherAsync();
    if (found == null) {
      miss.end();
      return null;
    }
    return found.whenComplete((answer, failure) -> miss.end());
  }

  /** Returns the key's value from a load, which callers share as far as transactions allow. */
  @Nullable Object load(Object key, Callable<?> source, EntryRules rules) throws Exception {
    Isolation isolation = isolation(key);
    if (isolation == null) {
      return source.call();
    }
    rules.expectResult();
    Loader<Object> loader = fill -> of(key, fill, isolation).ruledBy(rules).load(source);
    return isolation.alone() ? access.loadAlone(key, loader) : access.load(key, loader);
  }

  /** As {@link #load}, without blocking. */
  CompletableFuture<?> loadAsync(
      Object key, Supplier<CompletableFuture<?>> source, EntryRules rules) {
    Isolation isolation = isolation(key);
    if (isolation == null) {
      return source.get();
    }
    rules.expectResult();
    Loader.Async<Object> loader = fill -> of(key, fill, isolation).ruledBy(rules).loadAsync(source);
    return isolation.alone() ? access.loadAloneAsync(key, loader) : access.loadAsync(key, loader);
  }

  /** Returns the miss that ends a fill. */
  Miss of(Object key, Fill<Object> fill, Isolation isolation) {
    return new Miss(key, fill, tiers, isolation);
  }

  /** Returns how the caller may store a missing key, or null if it must bypass the cache. */
  @Nullable Isolation isolation(Object key) {
    return adapter.isRenewing(key) ? null : adapter.isolation(key);
  }
}
