package dev.larder.spring.internal.call;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;

/**
 * Gives a {@link FillResolver} to each caching aspect that is not a {@link LarderInterceptor},
 * unless the application has its own resolver.
 *
 * <p>It does so while the singletons are still being made. The aspect starts work after that, and a
 * method keeps for good the resolver that its first call found.
 */
final class FillResolverInstaller implements InitializingBean, SmartInitializingSingleton {
  private final ListableBeanFactory beans;

  FillResolverInstaller(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterPropertiesSet() {
    for (CacheAspectSupport aspect : beans.getBeansOfType(CacheAspectSupport.class).values()) {
      CacheManager manager =
          aspect instanceof LarderInterceptor
              ? null
              : managerBehindDefault(aspect.getCacheResolver());
      if (manager != null) {
        aspect.setCacheResolver(new FillResolver(manager, new Adapters(beans)));
      }
    }
  }

  /** Has nothing left to do, but exempts this bean from Boot's lazy initialization. */
  @Override
  public void afterSingletonsInstantiated() {}

  /**
   * Returns the manager that Spring's default resolver would use, or null if that is not in use.
   */
  private @Nullable CacheManager managerBehindDefault(@Nullable CacheResolver resolver) {
    if (resolver == null) {
      return beans.getBeanProvider(CacheManager.class).getIfUnique();
    }
    return resolver instanceof SimpleCacheResolver simple && isMadeBySpring(simple)
        ? simple.getCacheManager()
        : null;
  }

  /** Spring makes one for a configurer that names only a manager, and for its XML elements. */
  private boolean isMadeBySpring(SimpleCacheResolver resolver) {
    CachingConfigurer configurer = beans.getBeanProvider(CachingConfigurer.class).getIfUnique();
    return resolver.getClass() == SimpleCacheResolver.class
        && (configurer == null || configurer.cacheResolver() == null)
        && !beans.getBeansOfType(SimpleCacheResolver.class, false, false).containsValue(resolver);
  }
}
