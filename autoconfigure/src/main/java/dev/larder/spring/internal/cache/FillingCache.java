package dev.larder.spring.internal.cache;

import dev.larder.Larder;
import dev.larder.spring.LarderCache;
import java.lang.reflect.Method;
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
  private final Method method;

  /** The next Larder cache that the same annotation names. */
  private @Nullable FillingCache next;

  // Not volatile: Spring hands the invocation to another thread only through a future or a signal.
  private @Nullable Missed missed;

  /**
   * A key that this invocation has missed. Mostly there is one, but its expressions can read the
   * cache too, through {@code #root.caches}.
   *
   * @param miss null if the caller's transaction bypasses the cache for this key
   */
  private record Missed(Object key, @Nullable Miss miss, @Nullable Missed earlier) {}

  FillingCache(CacheAdapter cache, Method method) {
    this.cache = cache;
    this.method = method;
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
    Miss miss = beginMiss(key);
    return miss == null ? null : miss.lookFurther();
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    ValueWrapper hit = cache.getLocal(key);
    if (hit != null) {
      return CompletableFuture.completedFuture(hit);
    }
    ResultType type = ResultType.of(method.getReturnType());
    Miss miss = beginMiss(key);
    CompletableFuture<?> answer = miss == null ? null : lookFurther(miss, type);
    if (answer != null || type != ResultType.FUTURE) {
      // Spring asks no further cache, yet it puts the method's result into all of them.
      for (FillingCache unasked = next; unasked != null; unasked = unasked.next) {
        unasked.beginMiss(key);
      }
    }
    return answer;
  }

  private static @Nullable CompletableFuture<?> lookFurther(Miss miss, ResultType type) {
    if (type != ResultType.OTHER) {
      return miss.lookFurtherAsync();
    }
    ValueWrapper found = miss.lookFurtherBriefly();
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  /**
   * Fills a key that missed. A put that follows no miss is a change, as with any provider: an
   * interceptor that skips the lookup to refresh a value means to replace it.
   */
  @Override
  public void put(Object key, @Nullable Object value) {
    Missed first = firstMiss(key);
    if (first == null) {
      cache.put(key, value);
    } else if (first.miss() != null) {
      first.miss().fill(value);
    }
  }

  /** Only a key's first miss may fill it, since a later one would overlook the changes between. */
  private @Nullable Miss beginMiss(Object key) {
    Miss miss = cache.beginMiss(key);
    if (firstMiss(key) == null) {
      missed = new Missed(key, miss, missed);
    }
    return miss;
  }

  private @Nullable Missed firstMiss(Object key) {
    Missed each = missed;
    while (each != null && !each.key().equals(key)) {
      each = each.earlier();
    }
    return each;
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
