package dev.larder.spring.internal.cache;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.BasicOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * Resolves caches by name, as Spring's own resolver does, but gives each invocation of a plain
 * {@code @Cacheable} a {@link FillingCache}. A cache alone cannot tell the put that follows a miss
 * from a {@code @CachePut}; a resolver sees which annotation is asking.
 */
final class FillResolver implements CacheResolver {
  private final CacheManager manager;

  FillResolver(CacheManager manager) {
    this.manager = manager;
  }

  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    Set<String> names = context.getOperation().getCacheNames();
    if (names.size() == 1) {
      return List.of(resolve(names.iterator().next(), context));
    }
    List<Cache> caches = new ArrayList<>(names.size());
    FillingCache previous = null;
    for (String name : names) {
      Cache cache = resolve(name, context);
      caches.add(cache);
      if (cache instanceof FillingCache filling) {
        if (previous != null) {
          previous.precede(filling);
        }
        previous = filling;
      }
    }
    return caches;
  }

  private Cache resolve(String name, CacheOperationInvocationContext<?> context) {
    BasicOperation operation = context.getOperation();
    Cache cache = manager.getCache(name);
    if (cache == null) {
      throw new IllegalArgumentException("Cannot find cache named '" + name + "' for " + operation);
    }
    if (!(cache instanceof CacheAdapter adapter)) {
      return cache;
    }
    if (operation instanceof CacheableOperation cacheable) {
      return cacheable.isSync() ? adapter : new FillingCache(adapter, context.getMethod());
    }
    adapter.expectChange();
    return adapter;
  }
}
