package dev.larder.spring.internal.call;

import dev.larder.spring.CacheTags;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.cache.FillingCache;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.core.MethodClassKey;

/**
 * Keeps no-resurrection where there is no {@link LarderInterceptor}: in AspectJ mode, and under an
 * application's own interceptor. It resolves caches as Spring does, and gives each call of a plain
 * {@code @Cacheable} its {@link FillingCache}s.
 */
final class FillResolver implements CacheResolver {
  private final SimpleCacheResolver byName;
  private final Adapters adapters;
  private final Set<MethodClassKey> untagged = ConcurrentHashMap.newKeySet();

  FillResolver(CacheManager manager, Adapters adapters) {
    this.byName = new SimpleCacheResolver(manager);
    this.adapters = adapters;
  }

  CacheManager manager() {
    return byName.getCacheManager();
  }

  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    Collection<? extends Cache> resolved = byName.resolveCaches(context);
    if (!(context.getOperation() instanceof CacheEvictOperation)) {
      requireNoTags(context.getMethod(), context.getTarget(), resolved);
    }
    return FillingCache.forOperation(
        context.getOperation(), resolved, context.getMethod(), adapters::behind, null);
  }

  /** Start-up refuses the tags that it finds, but it cannot see all objects that are advised. */
  private void requireNoTags(Method method, Object target, Collection<? extends Cache> resolved) {
    MethodClassKey key = new MethodClassKey(method, target.getClass());
    if (untagged.contains(key)) {
      return;
    }
    List<AnnotationSite> sites =
        AnnotationSite.findAll(CacheTags.class, method, AopProxyUtils.ultimateTargetClass(target));
    if (sites.isEmpty()) {
      untagged.add(key);
    } else if (resolved.stream().anyMatch(cache -> adapters.behind(cache) != null)) {
      throw sites
          .get(0)
          .invalid(
              "Larder's interceptor does not run it. Declare a CacheTagger bean in its place.");
    }
  }
}
