package dev.larder.spring.internal.metrics;

import dev.larder.Stats;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.LarderSettings;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;

/** Has each cache's loads followed, if there are meters or observations to show them. */
final class LoadsFeature implements CacheFeature {
  private final ListableBeanFactory beans;
  private final LarderSettings settings;
  private volatile ObservationRegistry registry = ObservationRegistry.NOOP;

  LoadsFeature(ListableBeanFactory beans, LarderSettings settings) {
    this.settings = settings;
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
      String label = settings.patternOf(cache.name()).orElse(cache.name());
      cache.engine().upkeep().watchLoads(new RunningLoads(label, () -> registry));
    }
  }

  private boolean isObserved() {
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                beans, ObservationRegistry.class, true, false)
            .length
        > 0;
  }

  /** Tells whether there have been observations that bear the cache's name, and no pattern's. */
  boolean hasOwnObservations(ManagedCache cache) {
    Stats stats = cache.engine().stats();
    return !registry.isNoop()
        && stats.loads() + stats.loadFailures() + count(cache) > 0
        && settings.patternOf(cache.name()).isEmpty();
  }

  int count(ManagedCache cache) {
    return cache.engine().upkeep().loadWatcher() instanceof RunningLoads loads ? loads.count() : 0;
  }

  Duration oldestAge(ManagedCache cache) {
    return cache.engine().upkeep().loadWatcher() instanceof RunningLoads loads
        ? loads.oldestAge()
        : Duration.ZERO;
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    int running = count(cache);
    Map<String, Object> status = new LinkedHashMap<>();
    if (running > 0) {
      status.put("running", running);
      status.put("oldest", oldestAge(cache).truncatedTo(ChronoUnit.MILLIS).toString());
    }
    return status;
  }
}
