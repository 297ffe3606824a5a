package dev.larder.spring.internal.cache;

import dev.larder.Larder;
import dev.larder.spring.LarderCache;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache as one invocation of a plain {@code @Cacheable} method sees it. It remembers the miss, so
 * that the put which follows is a fill: void if the key has changed since, and no news to other
 * instances.
 */
final class FillingCache implements LarderCache {
  private final CacheAdapter cache;

  /** The next Larder cache that the same annotation names. */
  private @Nullable FillingCache next;

  // Not volatile: Spring hands the invocation to another thread only through a future or a signal.
  private @Nullable Miss miss;

  FillingCache(CacheAdapter cache) {
    this.cache = cache;
  }

  void precede(FillingCache next) {
    this.next = next;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    ValueWrapper hit = cache.getLocal(key);
    if (hit != null) {
      return hit;
    }
    miss = cache.beginMiss(key);
    return miss == null ? null : miss.lookFurther();
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    ValueWrapper hit = cache.getLocal(key);
    if (hit != null) {
      return CompletableFuture.completedFuture(hit);
    }
    miss = cache.beginMiss(key);
    CompletableFuture<?> late = miss == null ? null : miss.lookFurtherAsync();
    if (late != null) {
      // Given a future, Spring asks no further cache, yet it puts the result into all of them.
      for (FillingCache unasked = next; unasked != null; unasked = unasked.next) {
        unasked.miss = unasked.cache.beginMiss(key);
      }
    }
    return late;
  }

  /** Fills the key that missed. Without a miss nobody knows how old the value is: it is dropped. */
  @Override
  public void put(Object key, @Nullable Object value) {
    if (miss != null && miss.isFor(key)) {
      miss.fill(value);
    }
  }

  // Spring itself calls none of the rest, but an expression can, through #root.caches.

  @Override
  public String getName() {
    return cache.getName();
  }

  @Override
  public Larder<Object, Object> getNativeCache() {
    return cache.getNativeCache();
  }

  @Override
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    return cache.get(key, type);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    return cache.get(key, valueLoader);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    return cache.retrieve(key, valueLoader);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return cache.putIfAbsent(key, value);
  }

  @Override
  public void evict(Object key) {
    cache.evict(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return cache.evictIfPresent(key);
  }

  @Override
  public void clear() {
    cache.clear();
  }

  @Override
  public boolean invalidate() {
    return cache.invalidate();
  }

  @Override
  public String toString() {
    return cache.toString();
  }
}
