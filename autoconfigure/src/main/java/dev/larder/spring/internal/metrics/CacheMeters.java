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
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.ToDoubleFunction;

/**
 * One cache's meters. Those beyond Micrometer's standard ones are named {@code larder.*}: other
 * providers use names such as {@code cache.removals} with other tags, which Prometheus forbids.
 */
final class CacheMeters extends CacheMeterBinder<Engine<?, ?>> {
  private final Engine<?, ?> engine;
  private final IntSupplier runningRefreshes;
  private final RunningLoads loads;

  CacheMeters(ManagedCache cache, RunningLoads loads, Tags tags) {
    super(cache.engine(), cache.name(), tags);
    this.engine = cache.engine();
    this.runningRefreshes = cache.runningRefreshes();
    this.loads = loads;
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
    bindLoads(registry);
    counter("stale.hits", "Hits that got an expired value", Stats::staleHits).register(registry);
    counter(
            "stale.errors",
            "Failed or overdue loads that an expired value stood in for",
            Stats::staleOnError)
        .register(registry);
    counter("callback.failures", "Failures of weighers, hooks and such", Stats::callbackFailures)
        .register(registry);
    counter("promotions.skipped", "Hits that the policy never heard of", Stats::skippedPromotions)
        .register(registry);
  }

  private void bindLoads(MeterRegistry registry) {
    counter("load.failures", "Loads that failed", Stats::loadFailures).register(registry);
    counter("load.timeouts", "Callers that stopped waiting for a load", Stats::loadTimeouts)
        .register(registry);
    bindRefreshes(registry, "success", Stats::refreshes);
    bindRefreshes(registry, "failure", Stats::refreshFailures);
    bindRefreshes(registry, "skipped", Stats::skippedRefreshes);
    Gauge.builder("larder.loads.running", loads, RunningLoads::count)
        .description("Calls to the source that have not ended")
        .tags(getTagsWithCacheName())
        .register(registry);
    TimeGauge.builder(
            "larder.loads.oldest",
            loads,
            TimeUnit.NANOSECONDS,
            running -> (double) running.oldestAge().toNanos())
        .description("How long the oldest of the running loads has run")
        .tags(getTagsWithCacheName())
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

  private void bindRefreshes(
      MeterRegistry registry, String outcome, ToDoubleFunction<Stats> count) {
    counter("refreshes", "Reloads in the background", count)
        .tag("outcome", outcome)
        .register(registry);
  }

  private void bindVitals(MeterRegistry registry) {
    vital("disposals.waiting", "Values that wait for the removal hook", Vitals::waitingDisposals)
        .register(registry);
    vital("disposals.weight", "The weight of those values", Vitals::waitingDisposalWeight)
        .register(registry);
    vital("loads.shared", "Loads that callers can join", Vitals::runningLoads).register(registry);
    vital("fills.open", "Missed keys whose values have yet to be put", Vitals::openFills)
        .register(registry);
    vital("prefetches.queued", "Prefetches that have yet to start", Vitals::queuedPrefetches)
        .register(registry);
    gauge("refreshes.running", "Threads that refresh entries", c -> runningRefreshes.getAsInt())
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
