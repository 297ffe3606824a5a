package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.core.instrument.Tags;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.function.SingletonSupplier;

/** The tags of every meter of a cache: those that Boot gives the caches of other providers. */
public final class MeterTags {
  private final SingletonSupplier<String> manager;

  /** Names the manager as Boot does, so that the bean {@code localCacheManager} is "local". */
  public MeterTags(ListableBeanFactory beans) {
    // Not before the first cache is made, when the manager has reported its name.
    manager =
        SingletonSupplier.of(
            () ->
                beans
                    .getBean(CacheRegistry.class)
                    .managerName()
                    .replaceFirst("(?i)(?<=.)cacheManager$", ""));
  }

  /** Returns the tags of the cache with this name. */
  public Tags of(String cache) {
    return Tags.of("cache", cache, "name", cache, "cache.manager", manager.obtain());
  }
}
