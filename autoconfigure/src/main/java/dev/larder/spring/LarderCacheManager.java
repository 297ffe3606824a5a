package dev.larder.spring;

import dev.larder.spring.internal.registry.Caches;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.Collection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Serves an application's caches, as its {@code larder.*} properties and {@link LarderCustomizer}
 * beans describe them. A cache is made when it is first asked for, unless {@code
 * spring.cache.cache-names} fixes the set.
 *
 * <p>Boot makes this bean unless the application has a cache manager of its own. To have both,
 * declare this one too. It works just as the automatic one does:
 *
 * <pre>{@code
 * @Bean
 * LarderCacheManager larderCacheManager() {
 *   return new LarderCacheManager();
 * }
 * }</pre>
 */
public final class LarderCacheManager
    implements CacheManager, ApplicationContextAware, SmartInitializingSingleton, DisposableBean {

  /** Set while the bean is initialized, before any other thread can have it. */
  private @Nullable Caches caches;

  /** Makes a manager, which is ready once it has been initialized as a bean. */
  public LarderCacheManager() {}

  /** Returns the cache, or null if {@code spring.cache.cache-names} is set and does not list it. */
  @Override
  public @Nullable LarderCache getCache(String name) {
    ManagedCache managed = caches().obtain(Objects.requireNonNull(name, "The cache name is null"));
    return managed == null ? null : managed.cache();
  }

  @Override
  public Collection<String> getCacheNames() {
    return caches().names();
  }

  /** Empties every cache at once. The caches stay, so references to them remain good. */
  @Override
  public void resetCaches() {
    caches().all().forEach(managed -> managed.cache().invalidate());
  }

  @Override
  public void setApplicationContext(ApplicationContext context) {
    if (caches == null) {
      caches = Caches.of((ConfigurableApplicationContext) context);
    }
  }

  /** Checks the settings and makes the caches that are known at start-up. */
  @Override
  public void afterSingletonsInstantiated() {
    caches().open(this);
  }

  /** Closes the caches, if the closing context has not done so already. */
  @Override
  public void destroy() {
    caches().close();
  }

  private Caches caches() {
    Caches ready = caches;
    if (ready == null) {
      throw new IllegalStateException(
          "A LarderCacheManager takes its settings from the application context."
              + " Return it from a @Bean method of its own, and inject it where it is needed.");
    }
    return ready;
  }
}
