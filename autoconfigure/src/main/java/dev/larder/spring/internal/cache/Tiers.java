package dev.larder.spring.internal.cache;

import dev.larder.internal.Access;
import dev.larder.internal.load.Fill;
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

  void shareThrough(@Nullable SharedTier tier) {
    shared = tier;
  }

  /** Begins a miss's dealings with the shared tier, or returns null if there is none. */
  @Nullable TierVisit visit(Object key, Fill<Object> fill) {
    SharedTier tier = shared;
    return tier == null ? null : new TierVisit(key, fill, tier, this, local);
  }

  /** Tells whether such a value is stored at all, which a null may not be. */
  boolean keeps(@Nullable Object value) {
    return value != null || cacheNulls;
  }

  /** Asks the rules about a value. Returns null if they fail, and it must not be stored. */
  @SuppressWarnings("ReferenceEquality")
  @Nullable EntryOptions optionsOf(@Nullable Object value, EntryRules rules) {
    if (rules == EntryRules.NONE || !keeps(value)) {
      return EntryOptions.NONE;
    }
    try {
      boolean hasNullTtl = local.expiry() instanceof NullTtl && NullTtl.isEmpty(value);
      return new EntryOptions(hasNullTtl ? null : rules.lifetimeOf(value), rules.tagsOf(value));
    } catch (RuntimeException e) {
      local.report("an annotation's expression failed, so the value was not cached", e);
      return null;
    }
  }

  /** Returns the TTL that the options choose, less the jitter, or null if they choose none. */
  @Nullable Duration ttlOf(EntryOptions options) {
    Lifetime lifetime = options.lifetime();
    return lifetime == null ? null : local.jittered(lifetime.fromNow());
  }

  /** Ends the fill with what the source gave. */
  void store(
      Object key,
      @Nullable Object value,
      EntryOptions options,
      Fill<Object> fill,
      @Nullable TierVisit visit) {
    if (!keeps(value)) {
      storeNothing(fill, visit);
      return;
    }
    Duration ttl = ttlOf(options);
    if (visit != null) {
      // Both tiers get one TTL, jitter included, so that the local copy does not outlive the other.
      ttl = ttl != null ? ttl : local.ttlFor(key, value);
      // This comes first, because a value in memory can be evicted and closed at any moment.
      visit.offer(value, ttl, options.tags());
    }
    fill.complete(value, ttl, options.tags());
  }

  /** Ends the fill, and the key's older value in both tiers, as the source has nothing to store. */
  void storeNothing(Fill<Object> fill, @Nullable TierVisit visit) {
    if (visit != null) {
      visit.sourceHasNothing();
    }
    fill.completeEmpty();
  }
}
