package dev.larder.spring.internal.redis;

import dev.larder.spring.internal.metrics.MeterTags;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/** The {@code larder.cluster.*} meters of each clustered cache. */
final class ClusterMeters implements MeterBinder {
  private static final String PREFIX = "larder.cluster.";

  private final ClusterFeature feature;
  private final MeterTags meterTags;

  ClusterMeters(ClusterFeature feature, MeterTags meterTags) {
    this.feature = feature;
    this.meterTags = meterTags;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    Set<Member> bound = ConcurrentHashMap.newKeySet();
    feature.observe(
        (cluster, member) -> {
          if (bound.add(member)) {
            Tags tags = meterTags.of(member.label);
            bindState(registry, tags, cluster, member);
            bindSizes(registry, tags, cluster, member);
            bindCounts(registry, tags, member);
          }
        });
  }

  private static void bindState(MeterRegistry registry, Tags tags, Cluster cluster, Member member) {
    Gauge.builder(PREFIX + "connected", cluster, c -> c.isConnected() ? 1 : 0)
        .description("Whether Redis answers")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "serving", cluster, c -> c.freshness.isServing() ? 1 : 0)
        .description("Whether local entries are served")
        .tags(tags)
        .register(registry);
    TimeGauge.builder(PREFIX + "lag", cluster, TimeUnit.MILLISECONDS, c -> c.lag().toMillis())
        .description("How far this instance may be behind the others")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "queued", member.outbox, Outbox::size)
        .description("Changes that Redis has yet to confirm")
        .tags(tags)
        .register(registry);
    if (member.shared) {
      Gauge.builder(PREFIX + "locks", member.locks, LoadLocks::size)
          .description("Loads that hold their key's lock in Redis, or wait for it")
          .tags(tags)
          .register(registry);
    }
  }

  private static void bindSizes(MeterRegistry registry, Tags tags, Cluster cluster, Member member) {
    size(registry, "queue", "Changes that Redis has yet to confirm", tags, member.outbox::memory);
    size(registry, "stream", "The namespace's stream in Redis", tags, cluster.contact::streamBytes);
    size(registry, "replay", "Changes kept for restored caches", tags, cluster::replayBytes);
    if (member.shared) {
      size(registry, "requests", "Lookups and fills under way", tags, member.requests::used);
    }
  }

  private static void size(
      MeterRegistry registry, String name, String description, Tags tags, Supplier<Number> bytes) {
    Gauge.builder(PREFIX + name + ".size", bytes)
        .description(description)
        .baseUnit(BaseUnits.BYTES)
        .tags(tags)
        .register(registry);
  }

  private static void bindCounts(MeterRegistry registry, Tags tags, Member member) {
    ClusterCounters counters = member.counters;
    count(
        registry, "overflows", "Times that a full queue became a clear", tags, counters.overflows);
    count(registry, "resets", "Local clears after missed changes", tags, counters.resets);
    String changes = "Changes exchanged with other instances";
    count(registry, "changes", changes, tags.and("direction", "sent"), counters.sent);
    count(registry, "changes", changes, tags.and("direction", "received"), counters.received);
    if (member.shared) {
      String lookups = "Local misses that were to be looked up in Redis";
      count(registry, "lookups", lookups, tags.and("result", "hit"), counters.hits);
      count(registry, "lookups", lookups, tags.and("result", "miss"), counters.misses);
      count(registry, "lookups", lookups, tags.and("result", "unanswered"), counters.unanswered);
    }
  }

  private static void count(
      MeterRegistry registry, String name, String description, Tags tags, LongAdder count) {
    FunctionCounter.builder(PREFIX + name, count, LongAdder::sum)
        .description(description)
        .tags(tags)
        .register(registry);
  }
}
