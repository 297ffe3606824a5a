package dev.larder.spring;

import dev.larder.spring.internal.registry.Caches;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanNameAware;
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
 *
 * <p>All managers of one application context serve the same caches, which live as long as the
 * context. So the bean may be declared as a {@link CacheManager}, wrapped, proxied or subclassed.
 */
public class LarderCacheManager
    implements CacheManager,
        BeanNameAware,
        ApplicationContextAware,
        SmartInitializingSingleton,
        DisposableBean {

  /** Set while the bean is initialized, before any other thread can have it. */
  private @Nullable Caches caches;

  private String beanName = "cacheManager";

  /** Makes a manager, which is ready once it has been initialized as a bean. */
  public LarderCacheManager() {}

  /**
   * Returns the cache, or null if {@code spring.cache.cache-names} is set and does not list it.
   *
   * @throws IllegalStateException if the name is new and there are {@code larder.max-caches} caches
   */
  @Override
  public @Nullable LarderCache getCache(String name) {
    ManagedCache managed = caches().obtain(Objects.requireNonNull(name, "The cache name is null"));
    return managed == null ? null : managed.cache();
  }

  @Override
  public Collection<String> getCacheNames() {
    return caches().names();
  }

  /**
   * Disposes of a cache: its values go to the removal hook, and its meters and files are removed. A
   * clustered one is cleared on every instance and in Redis. This takes effect at once, also inside
   * a transaction. The next use of the name, by an annotation too, makes an empty cache.
   *
   * <p>A reference to the removed cache stays safe to use, but stores nothing. Its puts and
   * evictions evict from the cache that has the name by then. A leased value stays open until its
   * last lease is closed.
   *
   * @return whether this instance had such a cache
   */
  public boolean removeCache(String name) {
    return caches().remove(Objects.requireNonNull(name, "The cache name is null"));
  }

  /** Empties every cache at once. The caches stay, so references to them remain good. */
  @Override
  public void resetCaches() {
    caches().invalidateAll();
  }

  /** As {@link #evictTags(Collection, String...)}, from all caches. Every argument is a tag. */
  public void evictTags(String... tags) {
    evictTags(List.of(tags));
  }

  /**
   * Removes every entry that has one of these tags, here and on other instances. A load that is
   * running is not stored if it turns out to have one. Under {@code larder.transaction-aware} this
   * waits for the commit.
   *
   * @param cacheNames the caches to evict from, or none for all
   * @throws IllegalArgumentException if a tag is empty or longer than 256 characters, or if a name
   *     is a pattern or {@code spring.cache.cache-names} does not list it. Nothing is evicted then
   * @see CacheTags
   */
  public void evictTags(Collection<String> tags, String... cacheNames) {
    caches().tags().evict(tags, List.of(cacheNames));
  }

  @Override
  public void setBeanName(String name) {
    beanName = name;
  }

  @Override
  public void setApplicationContext(ApplicationContext context) {
    if (caches == null) {
      caches = Caches.claim((ConfigurableApplicationContext) context, beanName);
    }
  }

  /** Checks the settings and makes the caches that are known at start-up. */
  @Override
  public void afterSingletonsInstantiated() {
    caches().open();
  }

  /** Closes the caches, unless the context has done so already or only this bean's scope ends. */
  @Override
  public void destroy() {
    caches().release(beanName);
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
