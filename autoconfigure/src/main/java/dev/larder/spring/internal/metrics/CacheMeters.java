package dev.larder.spring.internal.metrics;

import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.Engine;
import dev.larder.internal.Vitals;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;

/**
 * One cache's meters. Those beyond Micrometer's standard ones are named {@code larder.*}: other
 * providers use names such as {@code cache.removals} with other tags, which Prometheus forbids.
 */
final class CacheMeters extends CacheMeterBinder<Engine<?, ?>> {
  private final Engine<?, ?> engine;

  CacheMeters(ManagedCache cache, Tags tags) {
    super(cache.engine(), cache.name(), tags);
    this.engine = cache.engine();
  }

  @Override
  protected Long size() {
    return engine.size();
  }

  @Override
  protected long hitCount() {
    return engine.stats().hits();
  }

  @Override
  protected Long missCount() {
    return engine.stats().misses();
  }

  @Override
  protected Long evictionCount() {
    return engine.stats().evictions();
  }

  @Override
  protected long putCount() {
    return engine.stats().puts();
  }

  @Override
  protected void bindImplementationSpecificMetrics(MeterRegistry registry) {
    gauge("weight", "The weight of the unleased entries", Engine::weight).register(registry);
    gauge("weight.max", "The bound, or -1 if there is none", cache -> cache.contents().maxWeight())
        .register(registry);
    gauge("leased.weight", "The weight of the leased entries", c -> c.stats().leasedWeight())
        .register(registry);
    gauge("leased.entries", "The entries that are leased", c -> c.stats().leasedEntries())
        .register(registry);
    bindVitals(registry);
    for (RemovalCause cause : RemovalCause.values()) {
      counter("removals", "Entries that left or were refused", stats -> stats.removals(cause))
          .tag("cause", cause.name().toLowerCase(Locale.ROOT))
          .register(registry);
    }
    counter("load.failures", "Loads that failed", Stats::loadFailures).register(registry);
    counter("stale.hits", "Hits that got an expired value", Stats::staleHits).register(registry);
    counter("stale.errors", "Failed loads that an expired value stood in for", Stats::staleOnError)
        .register(registry);
    counter("callback.failures", "Failures of weighers, hooks and such", Stats::callbackFailures)
        .register(registry);
    counter("promotions.skipped", "Hits that the policy never heard of", Stats::skippedPromotions)
        .register(registry);
    FunctionTimer.builder(
            "larder.loads",
            engine,
            c -> c.stats().loads() + c.stats().loadFailures(),
            c -> (double) c.stats().loadTime().toNanos(),
            TimeUnit.NANOSECONDS)
        .description("Loads, failed ones included")
        .tags(getTagsWithCacheName())
        .register(registry);
  }

  private void bindVitals(MeterRegistry registry) {
    vital("disposals.waiting", "Values that wait for the removal hook", Vitals::waitingDisposals)
        .register(registry);
    vital("disposals.weight", "The weight of those values", Vitals::waitingDisposalWeight)
        .register(registry);
    vital("loads.running", "Loads that callers can join", Vitals::runningLoads).register(registry);
    vital("fills.open", "Missed keys whose values have yet to be put", Vitals::openFills)
        .register(registry);
    vital("prefetches.queued", "Prefetches that have yet to start", Vitals::queuedPrefetches)
        .register(registry);
    vital("evicter.queued", "Calls that wait for the evicter", Vitals::queuedEvicterCalls)
        .register(registry);
    vital("troubles", "The troubles of the last minute", vitals -> vitals.troubles().size())
        .register(registry);
  }

  private Gauge.Builder<?> vital(String name, String description, ToDoubleFunction<Vitals> value) {
    return gauge(name, description, cache -> value.applyAsDouble(cache.upkeep().vitals()));
  }

  private Gauge.Builder<?> gauge(
      String name, String description, ToDoubleFunction<Engine<?, ?>> value) {
    return Gauge.builder("larder." + name, engine, value)
        .description(description)
        .tags(getTagsWithCacheName());
  }

  private FunctionCounter.Builder<?> counter(
      String name, String description, ToDoubleFunction<Stats> count) {
    return FunctionCounter.builder("larder." + name, engine, c -> count.applyAsDouble(c.stats()))
        .description(description)
        .tags(getTagsWithCacheName());
  }
}
