package dev.larder.spring.internal.metrics;

import dev.larder.spring.LarderCacheManager;
import io.micrometer.core.instrument.Tags;
import org.springframework.beans.factory.ListableBeanFactory;

/** The tags of every meter of a cache: those that Boot gives the caches of other providers. */
public final class MeterTags {
  private final String manager;

  /** Names the manager as Boot does, so that the bean {@code localCacheManager} is "local". */
  public MeterTags(ListableBeanFactory beans) {
    String beanName = beans.getBeanNamesForType(LarderCacheManager.class, false, false)[0];
    manager = beanName.replaceFirst("(?i)(?<=.)cacheManager$", "");
  }

  /** Returns the tags of the cache with this name. */
  public Tags of(String cache) {
    return Tags.of("cache", cache, "name", cache, "cache.manager", manager);
  }
}
