package dev.larder.spring.internal.cache;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** A cache as one call sees it. What a view does not override goes to the cache itself. */
abstract sealed class CacheView implements Cache permits FillingCache, RuledCache {

  /** What the resolver gave: the adapter, or a decorator around it that must see every call. */
  final Cache resolved;

  CacheView(Cache resolved) {
    this.resolved = resolved;
  }

  @Override
  public String getName() {
    return resolved.getName();
  }

  @Override
  public Object getNativeCache() {
    return resolved.getNativeCache();
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    return resolved.get(key);
  }

  @Override
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    return resolved.get(key, type);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    return resolved.retrieve(key);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    return resolved.get(key, valueLoader);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    return resolved.retrieve(key, valueLoader);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return resolved.putIfAbsent(key, value);
  }

  @Override
  public void evict(Object key) {
    resolved.evict(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return resolved.evictIfPresent(key);
  }

  @Override
  public void clear() {
    resolved.clear();
  }

  @Override
  public boolean invalidate() {
    return resolved.invalidate();
  }

  @Override
  public String toString() {
    return resolved.toString();
  }
}
