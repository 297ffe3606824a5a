package dev.larder.compatibility;

import java.util.function.Predicate;
import org.springframework.boot.actuate.metrics.cache.CacheMetricsRegistrar;
import org.springframework.boot.autoconfigure.cache.CacheProperties;
import org.springframework.cache.Cache;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

/** Injects the beans that Boot makes beside its own providers, and binds a cache's meters. */
@Component("binder")
@Profile("automatic")
record Boot3Beans(CacheMetricsRegistrar registrar, CacheProperties properties)
    implements Predicate<Cache> {

  @Override
  public boolean test(Cache cache) {
    return registrar.bindCacheToRegistry(cache);
  }
}
