package dev.larder.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Where one id's entry lies in one cache, for a call with many ids.
 *
 * <p>Spring's cache has no method for many keys, so a batch goes to the adapter directly. A
 * decorator around that may change keys and values, for instance to keep tenants apart. So each key
 * and value still passes through it, and the {@link Relay} catches what comes out. Another
 * provider's cache gets a plain get and put.
 */
public final class BatchPlace {
  private final Cache resolved;
  private final @Nullable CacheAdapter adapter;
  private final Object asked;
  private final CacheErrorHandler errors;

  /** The key as the adapter sees it, or null if the lookup has not come to one. */
  private @Nullable Object key;

  private @Nullable ValueWrapper entry;

  /** How many keys the decorator looked up. The last of them is taken for the entry's. */
  private int lookups;

  /**
   * Makes the place of a key.
   *
   * @param adapter what the cache is or decorates, or null if it is another provider's
   */
  public BatchPlace(
      Cache resolved, @Nullable CacheAdapter adapter, Object asked, CacheErrorHandler errors) {
    this.resolved = resolved;
    this.adapter = adapter;
    this.asked = asked;
    this.errors = errors;
  }

  /** Evicts the key, as Spring does before a method if {@code early}, and else after it. */
  public void evict(boolean early) {
    try {
      if (early) {
        resolved.evictIfPresent(asked);
      } else {
        resolved.evict(asked);
      }
    } catch (RuntimeException e) {
      errors.handleCacheEvictError(e, resolved, asked);
    }
  }

  /** Hears that a method is about to run, after which the key is evicted. */
  public void expectEvict() {
    if (adapter != null) {
      adapter.expectChange();
    }
  }

  /** Returns the fresh value, if any, and finds the key. A miss is not counted yet. */
  @Nullable ValueWrapper look() {
    try {
      if (adapter == null) {
        return resolved.get(asked);
      } else if (!isDecorated()) {
        return arrive(asked);
      }
      ValueWrapper hit = adapter.relay.looking.during(this::arrive, () -> resolved.get(asked));
      if (hit == null && entry != null) {
        // The decorator will not have that entry, and only a plain put replaces a fresh one.
        key = null;
      }
      return hit;
    } catch (RuntimeException e) {
      key = null;
      errors.handleCacheGetError(e, resolved, asked);
      return null;
    }
  }

  private @Nullable ValueWrapper arrive(Object arrived) {
    lookups++;
    key = arrived;
    entry = adapter().getFresh(arrived);
    return entry;
  }

  /** Tells whether the lookup has come to a key in one of Larder's caches. */
  boolean isOurs() {
    return key != null;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isDecorated() {
    return resolved != adapter;
  }

  CacheAdapter adapter() {
    return requireNonNull(adapter);
  }

  Object key() {
    return requireNonNull(key);
  }

  /** Returns the adapter's entry that the lookup has found. */
  ValueWrapper entry() {
    return requireNonNull(entry);
  }

  boolean isDue() {
    return entry != null && key != null && adapter().isDue(entry);
  }

  /** Tells whether an id that the method has left out is stored as a null. */
  boolean keepsAbsence() {
    return adapter != null && adapter.access.expiry() instanceof NullTtl;
  }

  /** Returns a value from the adapter as the caller is to see it. This works on any thread. */
  @Nullable Object decode(@Nullable Object stored) {
    if (stored == null || !isDecorated()) {
      return stored;
    }
    AtomicInteger left = new AtomicInteger(lookups);
    Relay.Looker looker =
        wanted ->
            left.decrementAndGet() == 0
                ? new SimpleValueWrapper(stored)
                : adapter().getFresh(wanted);
    ValueWrapper decoded = adapter().relay.looking.during(looker, () -> resolved.get(asked));
    if (decoded == null) {
      throw new IllegalStateException(
          "The decorator of the cache '%s' has refused a loaded value"
              .formatted(resolved.getName()));
    }
    return decoded.get();
  }

  /** Ends the miss with the method's value, and returns that in the form that the adapter holds. */
  @Nullable Object fill(Miss miss, @Nullable Object value) {
    if (!isDecorated()) {
      return miss.fill(value);
    }
    AtomicReference<@Nullable Object> stored = new AtomicReference<>(value);
    Relay.Putter putter =
        (arrived, form) -> {
          // On a future's thread the decorator may come to another tenant's key, which is dropped.
          boolean own = arrived.equals(key);
          if (own || lookups == 1) {
            stored.set(own ? miss.fill(form) : Tiers.plain(form));
          }
          return own || lookups == 1;
        };
    adapter().relay.put(putter, () -> put(resolved, value));
    miss.end();
    return stored.get();
  }

  /** Stores the method's value where no miss can follow it. */
  void put(@Nullable Object value, EntryRules rules) {
    put(RuledCache.of(resolved, adapter, rules), value);
  }

  private void put(Cache through, @Nullable Object value) {
    try {
      through.put(asked, value);
    } catch (RuntimeException e) {
      errors.handleCachePutError(e, resolved, asked, value);
    }
  }
}
