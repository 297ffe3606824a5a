package dev.larder.spring.internal.actuator;

import dev.larder.internal.Vitals;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.CacheRegistry.Problem;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.util.StringUtils;

/**
 * What the health component says, on any version of Boot. A cache can always be rebuilt, so its
 * troubles are details and the status is always {@code UP}.
 */
final class HealthDetails {

  /** The source of a problem that is the cache's own, and no feature's. */
  private static final String CACHE = "cache";

  /** The names of the caches that each problem strikes. */
  private final Map<Problem, List<String>> struck = new LinkedHashMap<>();

  private final Map<String, Object> caches = new LinkedHashMap<>();
  private final Roster roster;

  private HealthDetails(CacheRegistry registry) {
    roster = new Roster(registry);
    registry.startUpProblems().forEach(problem -> struck.put(problem, new ArrayList<>()));
    registry.all().forEach(cache -> add(cache, registry.status(cache)));
  }

  static Map<String, Object> of(CacheRegistry registry) {
    return new HealthDetails(registry).fields();
  }

  /** Returns the {@code problems} and the totals of the {@code patterns}, where there are any. */
  static Map<String, Object> acrossCaches(CacheRegistry registry) {
    Map<String, Object> fields = of(registry);
    fields.remove("caches");
    return fields;
  }

  private void add(ManagedCache cache, Map<String, Map<String, Object>> features) {
    Vitals vitals = cache.engine().upkeep().vitals();
    boolean troubled =
        !vitals.troubles().isEmpty()
            || features.values().stream().anyMatch(each -> each.containsKey(CacheFeature.PROBLEM));
    if (!roster.admit(cache, troubled)) {
      return;
    }
    Map<String, Object> details = Descriptors.fill(cache.engine());
    details.put("hitRatio", cache.engine().stats().hitRatio());
    if (!vitals.troubles().isEmpty()) {
      details.put("queues", Descriptors.queues(vitals));
      vitals.troubles().forEach(trouble -> note(cache, CACHE, StringUtils.capitalize(trouble)));
    }
    features.forEach(
        (feature, status) -> {
          details.put(feature, status);
          Object problem = status.get(CacheFeature.PROBLEM);
          if (problem != null) {
            note(cache, feature, problem.toString());
          }
        });
    caches.put(cache.name(), details);
  }

  private void note(ManagedCache cache, String source, String text) {
    struck.computeIfAbsent(new Problem(source, text), any -> new ArrayList<>()).add(cache.name());
  }

  private Map<String, Object> fields() {
    Map<String, Object> health = new LinkedHashMap<>();
    if (!struck.isEmpty()) {
      health.put("problems", struck.entrySet().stream().map(HealthDetails::describe).toList());
    }
    health.put("caches", caches);
    roster.addTotalsTo(health);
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
