package dev.larder.spring.internal.cache;

import dev.larder.internal.Engine;
import dev.larder.internal.load.Fill;
import dev.larder.spring.internal.cache.SharedTier.Lookup;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.NullValue;

/** The way of a value into one cache: from the shared tier, if any, or else from its source. */
final class ReadThrough {
  private final Engine<Object, Object> engine;
  private final boolean cacheNulls;
  private volatile @Nullable SharedTier tier;

  ReadThrough(Engine<Object, Object> engine, boolean cacheNulls) {
    this.engine = engine;
    this.cacheNulls = cacheNulls;
  }

  @Nullable SharedTier tier() {
    return tier;
  }

  void tier(SharedTier tier) {
    this.tier = tier;
  }

  /** Turns Spring's stand-in for a cached null into null, which is how the engine holds one. */
  static @Nullable Object plain(@Nullable Object value) {
    return value instanceof NullValue ? null : value;
  }

  boolean keeps(@Nullable Object value) {
    return value != null || cacheNulls;
  }

  /** Serves as the engine's loader. */
  @Nullable Object load(Object key, Fill<Object> fill, Callable<?> source) throws Exception {
    SharedTier shared = tier;
    Lookup lookup = shared == null ? null : shared.lookup(key);
    return lookup != null && answers(lookup)
        ? copy(fill, lookup)
        : store(key, fill, counted(fill, source), lookup);
  }

  /** As {@link #load}, without blocking. */
  CompletableFuture<@Nullable Object> loadAsync(
      Object key, Fill<Object> fill, Supplier<? extends CompletableFuture<?>> source) {
    SharedTier shared = tier;
    if (shared == null) {
      return countedAsync(fill, source).thenApply(value -> store(key, fill, value, null));
    }
    return shared
        .lookupAsync(key)
        .thenCompose(
            lookup ->
                answers(lookup)
                    ? CompletableFuture.completedFuture(copy(fill, lookup))
                    : countedAsync(fill, source)
                        .thenApply(value -> store(key, fill, value, lookup)));
  }

  /** Calls the source, and counts that as a load. */
  static @Nullable Object counted(Fill<?> fill, Callable<?> source) throws Exception {
    long start = fill.now();
    boolean succeeded = false;
    try {
      Object value = source.call();
      succeeded = true;
      return value;
    } finally {
      fill.countLoad(fill.now() - start, succeeded);
    }
  }

  /** As {@link #counted}, without blocking. */
  static CompletableFuture<?> countedAsync(
      Fill<?> fill, Supplier<? extends CompletableFuture<?>> source) {
    long start = fill.now();
    return source
        .get()
        .whenComplete((value, failure) -> fill.countLoad(fill.now() - start, failure == null));
  }

  /** Tells whether the tier's answer saves a call to the source. */
  boolean answers(Lookup lookup) {
    return lookup.found() && keeps(lookup.value());
  }

  /** Returns the TTL for a value that the tier lacked, or null if no tier was asked. */
  @Nullable Duration sharedTtl(Object key, @Nullable Object value, @Nullable Lookup lookup) {
    // Both tiers get one TTL, jitter included, so that the local copy does not outlive the other.
    return lookup == null ? null : engine.access().ttlFor(key, value);
  }

  private @Nullable Object store(
      Object key, Fill<Object> fill, @Nullable Object value, @Nullable Lookup lookup) {
    if (!keeps(value)) {
      fill.completeEmpty();
      return null;
    }
    Duration ttl = sharedTtl(key, value, lookup);
    if (lookup != null && ttl != null) {
      lookup.fill(value, ttl);
    }
    fill.complete(value, ttl);
    return value;
  }

  private static @Nullable Object copy(Fill<Object> fill, Lookup lookup) {
    fill.complete(lookup.value(), lookup.ttlLeft());
    return lookup.value();
  }
}
