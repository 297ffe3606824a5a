package dev.larder.spring.internal.metrics;

import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.Vitals;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;

/**
 * The meters that every cache has. Those beyond Micrometer's standard ones are named {@code
 * larder.*}: other providers use names such as {@code cache.removals} with other tags, which
 * Prometheus forbids.
 */
final class CacheMeters extends MetersFeature<ManagedCache> {
  private final LoadsFeature loads;

  CacheMeters(MeterTags tags, LoadsFeature loads) {
    super(tags, table(loads));
    this.loads = loads;
  }

  @Override
  protected ManagedCache sourceOf(ManagedCache cache) {
    return cache;
  }

  /** Also removes the timers that handlers have made of the cache's observations. */
  @Override
  public void detach(ManagedCache cache) {
    super.detach(cache);
    if (loads.hasOwnObservations(cache)) {
      for (MeterRegistry registry : registries()) {
        for (String timer : List.of(LoadObservation.NAME, LoadObservation.NAME + ".active")) {
          registry.find(timer).tag("cache", cache.name()).meters().forEach(registry::remove);
        }
      }
    }
  }

  private static MeterTable<ManagedCache> table(LoadsFeature loads) {
    MeterTable<ManagedCache> table = new MeterTable<>("larder.");
    StandardMeters.addTo(table);
    addContents(table);
    addQueues(table);
    addLoads(table, loads);
    table.counter("stale.hits", "Hits that got an expired value", ofStats(Stats::staleHits));
    table.counter(
        "stale.errors",
        "Failed or overdue loads that an expired value stood in for",
        ofStats(Stats::staleOnError));
    table.counter(
        "callback.failures",
        "Failures of weighers, hooks and such",
        ofStats(Stats::callbackFailures));
    table.counter(
        "promotions.skipped",
        "Hits that the policy never heard of",
        ofStats(Stats::skippedPromotions));
    return table;
  }

  private static void addContents(MeterTable<ManagedCache> table) {
    table.gauge("weight", "The weight of the unleased entries", cache -> cache.engine().weight());
    table.gauge(
        "weight.max",
        "The bound, or -1 if there is none",
        null,
        Total.BOUND,
        cache -> cache.engine().contents().maxWeight());
    table.gauge("leased.weight", "The weight of the leased entries", ofStats(Stats::leasedWeight));
    table.gauge("leased.entries", "The entries that are leased", ofStats(Stats::leasedEntries));
    for (RemovalCause cause : RemovalCause.values()) {
      table.counter(
          "removals",
          "Entries that left or were refused",
          ofStats(stats -> stats.removals(cause)),
          "cause",
          cause.name().toLowerCase(Locale.ROOT));
    }
  }

  private static void addLoads(MeterTable<ManagedCache> table, LoadsFeature loads) {
    table.counter("load.failures", "Loads that failed", ofStats(Stats::loadFailures));
    table.counter(
        "load.timeouts", "Callers that stopped waiting for a load", ofStats(Stats::loadTimeouts));
    String reloads = "Reloads in the background";
    table.counter("refreshes", reloads, ofStats(Stats::refreshes), "outcome", "success");
    table.counter("refreshes", reloads, ofStats(Stats::refreshFailures), "outcome", "failure");
    table.counter("refreshes", reloads, ofStats(Stats::skippedRefreshes), "outcome", "skipped");
    table.gauge("loads.running", "Calls to the source that have not ended", loads::count);
    table.age(
        "loads.oldest",
        "How long the oldest of the running loads has run",
        TimeUnit.NANOSECONDS,
        cache -> (double) loads.oldestAge(cache).toNanos());
    table.timer(
        "loads",
        "Loads, failed ones included",
        ofStats(stats -> stats.loads() + stats.loadFailures()),
        ofStats(stats -> (double) stats.loadTime().toNanos()));
  }

  private static void addQueues(MeterTable<ManagedCache> table) {
    table.gauge(
        "disposals.waiting",
        "Values that wait for the removal hook",
        ofVitals(Vitals::waitingDisposals));
    table.gauge(
        "disposals.weight", "The weight of those values", ofVitals(Vitals::waitingDisposalWeight));
    table.gauge("loads.shared", "Loads that callers can join", ofVitals(Vitals::runningLoads));
    table.gauge(
        "fills.open", "Missed keys whose values have yet to be put", ofVitals(Vitals::openFills));
    table.gauge(
        "prefetches.queued",
        "Prefetches that have yet to start",
        ofVitals(Vitals::queuedPrefetches));
    table.gauge(
        "refreshes.running",
        "Threads that refresh entries",
        cache -> cache.runningRefreshes().getAsInt());
    table.gauge(
        "evicter.queued", "Calls that wait for the evicter", ofVitals(Vitals::queuedEvicterCalls));
    table.gauge(
        "troubles",
        "The troubles of the last minute",
        ofVitals(vitals -> vitals.troubles().size()));
  }

  static ToDoubleFunction<ManagedCache> ofStats(ToDoubleFunction<Stats> value) {
    return cache -> value.applyAsDouble(cache.engine().stats());
  }

  private static ToDoubleFunction<ManagedCache> ofVitals(ToDoubleFunction<Vitals> value) {
    return cache -> value.applyAsDouble(cache.engine().upkeep().vitals());
  }
}
