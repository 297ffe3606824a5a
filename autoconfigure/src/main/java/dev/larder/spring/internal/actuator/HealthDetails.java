package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What the health component says, on any version of Boot. A cache can always be rebuilt, so its
 * troubles are details and the status is always {@code UP}.
 */
final class HealthDetails {

  private HealthDetails() {}

  static Map<String, Object> of(CacheRegistry registry) {
    Map<String, Object> caches = new LinkedHashMap<>();
    for (ManagedCache cache : registry.all()) {
      Map<String, Object> details = Descriptors.fill(cache.engine());
      details.put("hitRatio", cache.engine().stats().hitRatio());
      details.putAll(registry.status(cache));
      caches.put(cache.name(), details);
    }
    return Map.of("caches", caches);
  }
}
