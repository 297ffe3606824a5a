package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.FillingCache;
import java.util.Collection;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;

/**
 * Keeps no-resurrection where there is no {@link LarderInterceptor}: in AspectJ mode, and under an
 * application's own interceptor. It resolves caches as Spring does, and gives each call of a plain
 * {@code @Cacheable} its {@link FillingCache}s.
 */
final class FillResolver implements CacheResolver {
  private final SimpleCacheResolver byName;
  private final Adapters adapters;

  FillResolver(CacheManager manager, Adapters adapters) {
    this.byName = new SimpleCacheResolver(manager);
    this.adapters = adapters;
  }

  CacheManager manager() {
    return byName.getCacheManager();
  }

  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    return FillingCache.forOperation(
        context.getOperation(),
        byName.resolveCaches(context),
        context.getMethod(),
        adapters::behind,
        null);
  }
}
