package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.ArrayList;
import java.util.List;

/**
 * Binds each cache to each registry, whichever comes first. Boot's own cache metrics would miss the
 * caches that are made after start-up.
 *
 * <p>It has no {@code @Order}, so it joins a cache last: if another feature refuses the cache, no
 * meter stays bound to an engine that was thrown away.
 */
final class MetersFeature implements CacheFeature, MeterBinder {
  private final List<CacheMeters> caches = new ArrayList<>();
  private final List<MeterRegistry> registries = new ArrayList<>();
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
    CacheMeters meters = new CacheMeters(cache, tags);
    addAndCopy(caches, meters, registries).forEach(meters::bindTo);
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    addAndCopy(registries, registry, caches).forEach(meters -> meters.bindTo(registry));
  }

  /** Binding is left outside the lock, since it runs the application's meter filters. */
  private synchronized <A, B> List<B> addAndCopy(List<A> list, A newcomer, List<B> partners) {
    list.add(newcomer);
    return List.copyOf(partners);
  }
}
