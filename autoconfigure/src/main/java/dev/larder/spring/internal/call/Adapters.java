package dev.larder.spring.internal.call;

import static org.springframework.beans.factory.annotation.BeanFactoryAnnotationUtils.qualifiedBeanOfType;
import static org.springframework.util.StringUtils.hasText;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.util.function.SingletonSupplier;

/** Finds Larder's caches behind what an annotation names or a resolver returns. */
public final class Adapters {
  private final Supplier<CacheRegistry> registry;

  public Adapters(BeanFactory beans) {
    this.registry = SingletonSupplier.of(() -> beans.getBean(CacheRegistry.class))::obtain;
  }

  /**
   * Returns the adapter that this cache is or decorates, or null for another provider's cache. A
   * decorator, such as a tracing library's, is known by passing on the name and the native cache.
   */
  @SuppressWarnings("ReferenceEquality")
  public @Nullable CacheAdapter behind(Cache cache) {
    if (cache instanceof CacheAdapter adapter) {
      return adapter;
    }
    try {
      ManagedCache namesake = registry.get().find(cache.getName());
      return namesake != null && namesake.cache().getNativeCache() == cache.getNativeCache()
          ? namesake.cache()
          : null;
    } catch (RuntimeException e) {
      // Spring needs neither answer, so a home-made cache may never have had to give them.
      return null;
    }
  }

  /** Tells whether the aspect is known to have begun caching, which it does late in start-up. */
  public static boolean hasStarted(CacheAspectSupport aspect) {
    return aspect instanceof LarderInterceptor ours && ours.plans() != null;
  }

  /** Says that a method with tags is about to use the cache. */
  public void noteTagged(CacheAdapter adapter) {
    registry.get().tags().noteUse(adapter.getName());
  }

  /**
   * Returns the manager that is asked for the operation's caches by name, or null if the
   * application's own resolver chooses them.
   */
  public static @Nullable CacheManager managerOf(
      CacheOperation operation, CacheAspectSupport aspect, BeanFactory beans) {
    if (hasText(operation.getCacheResolver())) {
      return null;
    } else if (hasText(operation.getCacheManager())) {
      return qualifiedBeanOfType(beans, CacheManager.class, operation.getCacheManager());
    }
    CacheResolver resolver = aspect.getCacheResolver();
    if (resolver instanceof FillResolver ours) {
      return ours.manager();
    }
    return resolver != null && resolver.getClass() == SimpleCacheResolver.class
        ? ((SimpleCacheResolver) resolver).getCacheManager()
        : null;
  }
}
