package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.CacheRegistry.Problem;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What the health component says, on any version of Boot. A cache can always be rebuilt, so its
 * troubles are details and the status is always {@code UP}.
 */
final class HealthDetails {

  private HealthDetails() {}

  static Map<String, Object> of(CacheRegistry registry) {
    Map<String, Object> caches = new LinkedHashMap<>();
    Map<Problem, List<String>> struck = new LinkedHashMap<>();
    registry.startUpProblems().forEach(problem -> struck.put(problem, new ArrayList<>()));
    for (ManagedCache cache : registry.all()) {
      Map<String, Object> details = Descriptors.fill(cache.engine());
      details.put("hitRatio", cache.engine().stats().hitRatio());
      registry
          .status(cache)
          .forEach(
              (source, status) -> {
                details.put(source, status);
                Object text = status.get(CacheFeature.PROBLEM);
                if (text != null) {
                  struck
                      .computeIfAbsent(
                          new Problem(source, text.toString()), any -> new ArrayList<>())
                      .add(cache.name());
                }
              });
      caches.put(cache.name(), details);
    }
    Map<String, Object> health = new LinkedHashMap<>();
    if (!struck.isEmpty()) {
      health.put("problems", struck.entrySet().stream().map(HealthDetails::describe).toList());
    }
    health.put("caches", caches);
    return health;
  }

  private static Map<String, Object> describe(Map.Entry<Problem, List<String>> trouble) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("source", trouble.getKey().source());
    fields.put("problem", trouble.getKey().text());
    fields.put("caches", trouble.getValue());
    return fields;
  }
}
