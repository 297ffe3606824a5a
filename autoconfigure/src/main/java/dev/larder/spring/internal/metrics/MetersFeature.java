package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Binds each cache to each registry, whichever comes first. Boot's own cache metrics would miss the
 * caches that are made after start-up.
 *
 * <p>It has no {@code @Order}, so it joins a cache last: if another feature refuses the cache, no
 * meter stays bound to an engine that was thrown away.
 */
final class MetersFeature implements CacheFeature, MeterBinder {
  private final Set<CacheMeters> caches = new LinkedHashSet<>();
  private final Set<MeterRegistry> registries = new LinkedHashSet<>();
  private final MeterTags tags;

  MetersFeature(MeterTags tags) {
    this.tags = tags;
  }

  @Override
  public String name() {
    return "meters";
  }

  @Override
  public void attach(ManagedCache cache) {
    CacheMeters meters = new CacheMeters(cache, tags.of(cache.name()));
    addAndCopy(caches, meters, registries).forEach(meters::bindTo);
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    addAndCopy(registries, registry, caches).forEach(meters -> meters.bindTo(registry));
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
        new CacheMeters(cache, all).bindTo(registry);
      }
    };
  }

  /** Binding is left outside the lock, since it runs the application's meter filters. */
  private synchronized <A, B> List<B> addAndCopy(Set<A> set, A newcomer, Set<B> partners) {
    return set.add(newcomer) ? List.copyOf(partners) : List.of();
  }
}
