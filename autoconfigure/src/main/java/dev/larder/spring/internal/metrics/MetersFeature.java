package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/**
 * Binds each cache to each registry, whichever comes first. Boot's own cache metrics would miss the
 * caches that are made after start-up.
 *
 * <p>It has no {@code @Order}, so it joins a cache last: if another feature refuses the cache, no
 * meter stays bound to an engine that was thrown away.
 */
final class MetersFeature implements CacheFeature, MeterBinder {
  private static final Log log = LogFactory.getLog(MetersFeature.class);

  private final Set<ManagedCache> caches = new LinkedHashSet<>();
  private final Set<MeterRegistry> registries = new LinkedHashSet<>();
  private final MeterTags tags;
  private final LoadsFeature loads;

  /** By cache name: why a registry lacks some of its meters. */
  private final Map<String, String> problems = new ConcurrentHashMap<>();

  private final Set<Class<?>> loggedFailures = ConcurrentHashMap.newKeySet();

  MetersFeature(MeterTags tags, LoadsFeature loads) {
    this.loads = loads;
    this.tags = tags;
  }

  @Override
  public String name() {
    return "meters";
  }

  @Override
  public void attach(ManagedCache cache) {
    addAndCopy(caches, cache, registries).forEach(registry -> bind(cache, registry));
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    addAndCopy(registries, registry, caches).forEach(cache -> bind(cache, registry));
  }

  /** A meter filter may throw, and so may a registry that has the name with other tags. */
  private void bind(ManagedCache cache, MeterRegistry registry) {
    try {
      new CacheMeters(cache, loads.of(cache), tags.of(cache.name())).bindTo(registry);
    } catch (RuntimeException | LinkageError failure) {
      String problem =
          "A %s refused a meter (%s)."
              .formatted(registry.getClass().getSimpleName(), failure.getClass().getName());
      problems.put(cache.name(), problem);
      if (loggedFailures.add(failure.getClass())) {
        log.error(problem + " Health lists the caches that lack meters.", failure);
      }
    }
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    String problem = problems.get(cache.name());
    return problem == null ? Map.of() : Map.of(PROBLEM, problem);
  }

  /**
   * Returns what binds a cache for Boot's {@code CacheMetricsRegistrar}. The cache has its meters
   * anyway, and a second set would double their sums, so only further tags make one.
   */
  MeterBinder binder(ManagedCache cache, Iterable<Tag> asked) {
    Tags usual = tags.of(cache.name());
    Tags all = Tags.of(asked).and(usual);
    return registry -> {
      bindTo(registry);
      if (!all.equals(usual)) {
        new CacheMeters(cache, loads.of(cache), all).bindTo(registry);
      }
    };
  }

  /** Binding is left outside the lock, since it runs the application's meter filters. */
  private synchronized <A, B> List<B> addAndCopy(Set<A> set, A newcomer, Set<B> partners) {
    return set.add(newcomer) ? List.copyOf(partners) : List.of();
  }
}
