package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.settings.LarderSettings;
import io.micrometer.core.instrument.Tags;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.function.SingletonSupplier;

/** The tags of every meter of a cache: those that Boot gives the caches of other providers. */
public final class MeterTags {
  private final SingletonSupplier<String> manager;
  private final LarderSettings settings;

  /** Names the manager as Boot does, so that the bean {@code localCacheManager} is "local". */
  public MeterTags(ListableBeanFactory beans) {
    settings = beans.getBean(LarderSettings.class);
    // Not before the first cache is made, when the manager has reported its name.
    manager =
        SingletonSupplier.of(
            () ->
                beans
                    .getBean(CacheRegistry.class)
                    .managerName()
                    .replaceFirst("(?i)(?<=.)cacheManager$", ""));
  }

  /** Returns what the cache's meters call it: its pattern, or else its name. */
  String labelOf(String cache) {
    return settings.patternOf(cache).orElse(cache);
  }

  Tags of(String label) {
    return Tags.of("cache", label, "name", label, "cache.manager", manager.obtain());
  }
}
