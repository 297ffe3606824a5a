package dev.larder.spring.internal.cache;

import dev.larder.internal.InternalLarder;
import dev.larder.internal.Loaded;
import dev.larder.spring.internal.cache.SharedTier.Lookup;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.NullValue;

/** The way of a value into one cache: from the shared tier, if any, or else from its source. */
final class ReadThrough {
  private final InternalLarder<Object, Object> engine;
  private final boolean cacheNulls;
  private volatile @Nullable SharedTier tier;

  ReadThrough(InternalLarder<Object, Object> engine, boolean cacheNulls) {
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
  Loaded<Object> load(Object key, Callable<?> source) throws Exception {
    SharedTier shared = tier;
    if (shared == null) {
      return result(key, source.call(), null);
    }
    Lookup lookup = shared.lookup(key);
    return answers(lookup) ? copyOf(lookup) : offer(result(key, source.call(), lookup), lookup);
  }

  /** As {@link #load}, without blocking. */
  CompletableFuture<Loaded<Object>> loadAsync(
      Object key, Supplier<? extends CompletableFuture<?>> source) {
    SharedTier shared = tier;
    if (shared == null) {
      return source.get().thenApply(value -> result(key, value, null));
    }
    return shared
        .lookupAsync(key)
        .thenCompose(
            lookup ->
                answers(lookup)
                    ? CompletableFuture.completedFuture(copyOf(lookup))
                    : source.get().thenApply(value -> offer(result(key, value, lookup), lookup)));
  }

  /** Tells whether the tier's answer saves a call to the source. */
  boolean answers(Lookup lookup) {
    return lookup.found() && keeps(lookup.value());
  }

  /** Decides how to store what the source gave. */
  Loaded<Object> result(Object key, @Nullable Object value, @Nullable Lookup lookup) {
    if (!keeps(value)) {
      return Loaded.unstored(null);
    }
    // Both tiers get one TTL, jitter included, so that the local copy does not outlive the other.
    return new Loaded<>(value, lookup == null ? null : engine.ttlFor(key, value), true);
  }

  /** Offers a {@link #result} to the tier that lacked it, and returns it. */
  static Loaded<Object> offer(Loaded<Object> result, Lookup lookup) {
    Duration ttl = result.exactTtl();
    if (ttl != null) {
      lookup.fill(result.value(), ttl);
    }
    return result;
  }

  private static Loaded<Object> copyOf(Lookup lookup) {
    return new Loaded<>(lookup.value(), lookup.ttlLeft(), true);
  }
}
