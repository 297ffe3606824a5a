package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.observation.ObservationRegistry;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;

/** Has each cache's loads followed, if there are meters or observations to show them. */
final class LoadsFeature implements CacheFeature {
  private final ListableBeanFactory beans;
  private final Map<ManagedCache, RunningLoads> byCache = new ConcurrentHashMap<>();
  private volatile ObservationRegistry registry = ObservationRegistry.NOOP;

  LoadsFeature(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public String name() {
    return "loads";
  }

  /** Asks for the registry no sooner, since its handlers may need beans that use a cache. */
  @Override
  public void open() {
    registry =
        beans
            .getBeanProvider(ObservationRegistry.class)
            .getIfUnique(() -> ObservationRegistry.NOOP);
  }

  @Override
  public void attach(ManagedCache cache) {
    if (beans.containsBean(LarderMetricsAutoConfiguration.METERS) || isObserved()) {
      cache.engine().upkeep().watchLoads(of(cache));
    }
  }

  private boolean isObserved() {
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                beans, ObservationRegistry.class, true, false)
            .length
        > 0;
  }

  RunningLoads of(ManagedCache cache) {
    return byCache.computeIfAbsent(cache, unused -> new RunningLoads(cache.name(), () -> registry));
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    RunningLoads loads = byCache.get(cache);
    int running = loads == null ? 0 : loads.count();
    Map<String, Object> status = new LinkedHashMap<>();
    if (loads != null && running > 0) {
      status.put("running", running);
      status.put("oldest", loads.oldestAge().truncatedTo(ChronoUnit.MILLIS).toString());
    }
    return status;
  }
}
