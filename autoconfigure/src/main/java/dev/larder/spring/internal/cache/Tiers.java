package dev.larder.spring.internal.cache;

import dev.larder.internal.Access;
import dev.larder.internal.load.Fill;
import dev.larder.spring.internal.cache.SharedTier.Lookup;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.NullValue;

/** Where one cache keeps a fetched value: in memory, and in the shared tier if it has one. */
final class Tiers {
  private final Access<Object, Object> local;
  private final boolean cacheNulls;
  private volatile @Nullable SharedTier shared;

  Tiers(Access<Object, Object> local, boolean cacheNulls) {
    this.local = local;
    this.cacheNulls = cacheNulls;
  }

  /** Turns Spring's stand-in for a cached null into null, which is how the engine holds one. */
  static @Nullable Object plain(@Nullable Object value) {
    return value instanceof NullValue ? null : value;
  }

  @Nullable SharedTier shared() {
    return shared;
  }

  void shareThrough(SharedTier tier) {
    shared = tier;
  }

  /** Tells whether such a value is stored at all, which a null may not be. */
  boolean keeps(@Nullable Object value) {
    return value != null || cacheNulls;
  }

  /**
   * Ends the fill with what the source gave.
   *
   * @param lacking the shared tier's answer that it lacks the key, or null if it was not asked
   */
  void store(Object key, @Nullable Object value, Fill<Object> fill, @Nullable Lookup lacking) {
    if (!keeps(value)) {
      fill.completeEmpty();
      return;
    }
    // Both tiers get one TTL, jitter included, so that the local copy does not outlive the other.
    Duration ttl = lacking == null ? null : local.ttlFor(key, value);
    if (lacking != null && ttl != null && fill.isValid()) {
      // This comes first, because a value in memory can be evicted and closed at any moment.
      lacking.fill(value, ttl);
    }
    fill.complete(value, ttl);
  }
}
